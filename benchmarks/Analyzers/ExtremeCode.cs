namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Programs that are large in one direction. Each has exactly one fault, at its far end.</summary>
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
