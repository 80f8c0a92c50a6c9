namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Programs that are large in one direction. Each has its faults only at its far end.</summary>
internal static class ExtremeCode
{
    public static string LongMethod(int steps) => WithLeakAtEnd(steps, step => (step % 3) switch
    {
        0 => $"if (sizes[{step}] > 0) Work({step}); else if (sizes[{step}] < -1) return;",
        1 => $"_gate.Wait(); try {{ foreach (int size in sizes) Work(size + {step}); }} finally {{ _gate.Release(); }}",
        _ => $"uint flags{step} = Memalloc.NoFsSave(); try {{ Work({step}); }} catch (System.IO.IOException) {{ return; }} finally {{ Memalloc.NoFsRestore(flags{step}); }}",
    });

    public static string ConditionalPairs(int pairs) => WithLeakAtEnd(pairs, pair => $$"""
        bool large{{pair}} = sizes[{{pair}}] > 0;
        uint flags{{pair}} = 0;
        if (large{{pair}}) flags{{pair}} = Memalloc.NoFsSave();
        try { Work({{pair}}); }
        finally { if (large{{pair}}) Memalloc.NoFsRestore(flags{{pair}}); }
        """);

    /// <summary>Each method calls the next, and an earlier one, so the only allocation is as deep as the graph is large and lies behind cycles.</summary>
    public static string CallGraph(int methods) => $$"""
        using GfpScopes;
        using GfpScopes.Buffers;

        public sealed class Graph(ReclaimingPool pool)
        {
            [ReclaimLock(Gfp.Fs)] private readonly object _lock = new();

            public void Start() { lock (_lock) Step0(1); }

        {{Repeat(methods - 1, step => $"private void Step{step}(int n) {{ if (n < 0) Step{step / 2}(n + 1); Step{step + 1}(n); }}")}}

            private void Step{{methods - 1}}(int n) => pool.Rent(n, Gfp.Kernel).Dispose();
        }
        """;

    /// <summary>
    /// A file for each class of ten methods, with a monitor and a semaphore that are held over calls into later classes.
    /// Only the last class takes its semaphore again, and calls back into the one before it.
    /// </summary>
    public static IEnumerable<string> LockGraph(int methods) =>
        Enumerable.Range(0, methods / 10).Select(node => LockNode(node, last: (methods / 10) - 1));

    private static string LockNode(int node, int last) => $$"""
        public sealed class Node{{node}}(Node{{(node < last ? node + 1 : node - 1)}} next, Node{{Math.Min(node + 7, last)}} far)
        {
            private readonly object _sync{{node}} = new();
            private readonly System.Threading.SemaphoreSlim _gate{{node}} = new(1, 1);

            public void Start(int n) { lock (_sync{{node}}) next.Touch(); }

            public void Touch() { lock (_sync{{node}}) { } }

            public void Guarded(int n) { _gate{{node}}.Wait(); try { {{(node < last ? "Step0(n);" : "Guarded(n);")}} } finally { _gate{{node}}.Release(); } }

        {{Repeat(6, step => $"public void Step{step}(int n) {{ if (n < 0) Step{step / 2}(n + 1); far.Step{(step + 2) % 7}(n); Step{step + 1}(n); }}")}}

            public void Step6(int n) => Touch();
        }
        """;

    private static string WithLeakAtEnd(int count, Func<int, string> step) => $$"""
        using GfpScopes;

        public abstract class Long
        {
            private readonly System.Threading.SemaphoreSlim _gate = new(1, 1);

            protected abstract void Work(int size);

            public void Run(int[] sizes)
            {
        {{Repeat(count, step)}}
                uint last = Memalloc.NoIoSave();
                if (sizes.Length == 1) return;
                Memalloc.NoIoRestore(last);
            }
        }
        """;

    private static string Repeat(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(0, count).Select(line));
}
