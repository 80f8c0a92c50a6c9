using System.Reflection;
using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.Analyzers.Tests.Reentry;

/// <summary>Runs generated programs on one thread, with the framework's own locks. It needs no clock.</summary>
internal sealed class Runs
{
    /// <summary>On one thread, a semaphore that is taken now stays taken for as long as the thread waits.</summary>
    private const string Probe = """
        public static class Probe
        {
            public static bool Switch, IsStuck;

            public static void WaitAlone(this System.Threading.SemaphoreSlim gate)
            {
                if (gate.Wait(0)) return;
                IsStuck = true;
                throw new System.Threading.LockRecursionException();
            }
        }
        """;

    private readonly Assembly _assembly;

    public Runs(IEnumerable<ChainProgram> programs)
    {
        using var image = new MemoryStream();
        IEnumerable<string> sources = programs.Select(each => each.Source.Replace(".Wait()", ".WaitAlone()", StringComparison.Ordinal));
        Assert.True(Compile(sources).Emit(image).Success);
        _assembly = Assembly.Load(image.ToArray());
    }

    public static CSharpCompilation Compile(IEnumerable<string> sources) => Compilations.Create(Probe, Compilations.Framework)
        .AddSyntaxTrees(sources.Select((source, index) => CSharpSyntaxTree.ParseText(source, new(LanguageVersion.Latest), $"{index}.cs")));

    /// <summary>Whether it hangs, or a lock throws, with the switch either way.</summary>
    public bool Deadlocks(ChainProgram program) => Deadlocks(program, true) || Deadlocks(program, false);

    private bool Deadlocks(ChainProgram program, bool position)
    {
        Type probe = _assembly.GetType("Probe")!, owner = _assembly.GetType($"{program.Name}.Owner")!;
        probe.GetField("Switch")!.SetValue(null, position);
        probe.GetField("IsStuck")!.SetValue(null, false);
        SynchronizationContext? outer = SynchronizationContext.Current;
        var queue = new OneThread();
        SynchronizationContext.SetSynchronizationContext(queue);
        try
        {
            var task = (Task?)owner.GetMethod("Run")!
                .Invoke(Activator.CreateInstance(owner), BindingFlags.DoNotWrapExceptions, null, null, null);
            queue.Drain();
            return task is { IsCompleted: false } || (bool)probe.GetField("IsStuck")!.GetValue(null)!;
        }
        catch (LockRecursionException)
        {
            return true;
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    private sealed class OneThread : SynchronizationContext
    {
        private readonly Queue<Action> _work = new();

        public override void Post(SendOrPostCallback d, object? state) => _work.Enqueue(() => d(state));

        public void Drain()
        {
            while (_work.TryDequeue(out Action? next))
                next();
        }
    }
}
