namespace GfpScopes.Analyzers.Tests.Reentry;

/// <summary>One way to hold a lock. In its texts, @ is the lock, # the mode and $ the code under it.</summary>
internal sealed record LockKind(string Type, string Arguments, string Blocking, string? Awaiting = null)
{
    private const string Wait = "@.Wait(); try { $ } finally { @.Release(); }";
    private const string WaitAsync = "await @.WaitAsync(); try { $ } finally { @.Release(); }";
    private const string Enter = "@.Enter#Lock(); try { $ } finally { @.Exit#Lock(); }";

    private const string Wrapper = """
        public sealed class Gate
        {
            private readonly SemaphoreSlim _slot = new(1, 1);
            public IDisposable Hold() { _slot.Wait(); return new Key(_slot); }
            public async Task<IDisposable> HoldAsync() { await _slot.WaitAsync(); return new Key(_slot); }
            private sealed class Key(SemaphoreSlim slot) : IDisposable { public void Dispose() => slot.Release(); }
        }
        """;

    public static LockKind[] All { get; } =
    [
        new("SemaphoreSlim", "1, 1", Wait, WaitAsync) { Try = "if (@.Wait(0)) @.Release();" },
        new("SemaphoreSlim", "1", Wait, WaitAsync),
        new("SemaphoreSlim", "2, 2", Wait, WaitAsync),
        new("Gate", "", "using (@.Hold()) { $ }", "using (await @.HoldAsync()) { $ }") { Types = Wrapper },
        new("ReaderWriterLockSlim", "", Enter) { Modes = ["Read", "UpgradeableRead", "Write"] },
        new("ReaderWriterLockSlim", "LockRecursionPolicy.SupportsRecursion", Enter) { Modes = ["Read", "UpgradeableRead", "Write"] },
        new("object", "", "lock (@) { $ }"),
    ];

    public string[] Modes { get; init; } = [""];

    public string? Try { get; init; }

    public string Types { get; init; } = "";

    public bool CanAwait => Awaiting is not null;

    public string Around(string name, string mode, string code, bool isAsync) => (isAsync ? Awaiting! : Blocking)
        .Replace("@", name, StringComparison.Ordinal)
        .Replace("#", mode, StringComparison.Ordinal)
        .Replace("$", code, StringComparison.Ordinal);
}
