using System.Reflection;

namespace GfpScopes.Pairs.Tests;

/// <summary>GFP203 is reported exactly where the real package, when it runs, does not let its holder in again.</summary>
public sealed class AsyncLockTests
{
    private const string Nito = "Nito.AsyncEx.", Keyed = "AsyncKeyedLock.", Studio = "Microsoft.VisualStudio.Threading.", DotNext = "DotNext.Threading.";

    public static IEnumerable<object[]> Uses =>
    [
        .. Modes(Nito + "AsyncLock()", "LockAsync(token)"),
        .. Modes(Nito + "AsyncReaderWriterLock()", "ReaderLockAsync(token)", "WriterLockAsync(token)"),
        .. Modes(Nito + "AsyncSemaphore(1)", "LockAsync(token)", "WaitAsync(token);"),
        .. Modes(Nito + "AsyncSemaphore(2)", "LockAsync(token)", "WaitAsync(token);"),
        .. Modes("System.Threading.SemaphoreSlim(1)", "LockAsync(token)", "WaitAsync(token);"),
        .. Modes(Keyed + "AsyncNonKeyedLocker()", "LockAsync(token)"),
        .. Modes(Keyed + "AsyncNonKeyedLocker(2)", "LockAsync(token)"),
        .. Modes(Keyed + "AsyncKeyedLocker<int>()", "LockAsync(key, token)", "LockAsync(2, token)"),
        .. Modes(Keyed + "AsyncKeyedLocker<int>(options => options.MaxCount = 2)", "LockAsync(key, token)"),
        .. Modes(Keyed + "StripedAsyncKeyedLocker<int>()", "LockAsync(key, token)", "LockAsync(2, token)"),
        .. Modes(Keyed + "StripedAsyncKeyedLocker<int>(maxCount: 2)", "LockAsync(key, token)"),
        .. Modes(Studio + "AsyncSemaphore(1)", "EnterAsync(token)"),
        .. Modes(Studio + "AsyncSemaphore(2)", "EnterAsync(token)"),
        .. Modes(Studio + "AsyncReaderWriterLock()", "ReadLockAsync(token)", "UpgradeableReadLockAsync(token)", "WriteLockAsync(token)"),
        .. Modes(DotNext + "AsyncExclusiveLock()", "AcquireAsync(token);"),
        .. Modes(DotNext + "AsyncReaderWriterLock()", "EnterReadLockAsync(token);", "EnterWriteLockAsync(token);"),
        .. Modes("NeoSmart.AsyncLock.AsyncLock()", "LockAsync(token)"),
    ];

    [Theory]
    [MemberData(nameof(Uses))]
    public async Task The_verdict_is_that_of_the_package(string creation, string outer, string inner)
    {
        Compilation program = Compilations.Create(Source(creation, outer, inner), Libraries.All).ThrowIfBroken();
        string[] warnings = [.. (await program.AnalyzeAsync()).Where(each => each.Severity == DiagnosticSeverity.Warning).Select(each => each.Id)];
        using var image = new MemoryStream();
        Assert.True(program.Emit(image).Success);
        MethodInfo run = Assembly.Load(image.ToArray()).GetType("Holder")!.GetMethod("RunAsync")!;

        // A wait that should get in is given all the time it needs. One that should not is called off once it has begun.
        bool gotIn = await Task.Run(() => (Task<bool>)run.Invoke(null, [1, warnings.Length > 0])!).WaitAsync(TimeSpan.FromMinutes(2));

        Assert.Equal(gotIn ? [] : ["GFP203"], warnings);
    }

    private static IEnumerable<object[]> Modes(string creation, params string[] opens) =>
        opens.SelectMany(_ => opens, (outer, inner) => new object[] { creation, outer, inner });

    /// <summary>An open that ends in a semicolon is closed by <c>Release</c>, and any other by <c>using</c>.</summary>
    private static string Holding(string open, string code) => open.EndsWith(';')
        ? $"await Gate.{open} try {{ {code} }} finally {{ Gate.Release(); }}"
        : $"using (await Gate.{open}) {{ {code} }}";

    private static string Source(string creation, string outer, string inner) => $$"""
        using System;
        using System.Threading;
        using System.Threading.Tasks;
        using Nito.AsyncEx;

        public static class Holder
        {
            private static readonly {{creation[..creation.IndexOf('(', StringComparison.Ordinal)]}} Gate = new {{creation}};

            public static async Task<bool> RunAsync(int key, bool callsOff)
            {
                var source = new CancellationTokenSource();
                CancellationToken token = source.Token;
                {{Holding(outer, "Task<bool> again = EnterAsync(key, token); if (callsOff) source.Cancel(); return await again;")}}
            }

            private static async Task<bool> EnterAsync(int key, CancellationToken token)
            {
                try { {{Holding(inner, "return true;")}} }
                catch (Exception refusal) when (refusal is OperationCanceledException or InvalidOperationException or LockRecursionException) { return false; }
            }
        }
        """;
}
