using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using static GfpScopes.Analyzers.Tests.Robustness.Sources;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>A verdict depends neither on other threads nor on which body was asked about first.</summary>
public sealed class ConcurrencyTests
{
    private const int Classes = 20, Methods = 12, Runs = 3;

    private static readonly SyntaxTree[] Trees =
    [
        .. Enumerable.Range(0, Classes).Select(index => CSharpSyntaxTree.ParseText(Store(index), path: $"Store{index}.cs")),
        .. CaseTests.AllNames.Where(name => CaseTests.Read(name).Contains("\nnamespace ", StringComparison.Ordinal))
            .Select(name => CSharpSyntaxTree.ParseText(CaseTests.Read(name), path: name)),
    ];

    [Fact]
    public async Task Concurrent_and_serial_analysis_agree_run_after_run()
    {
        string[] serial = await DiagnoseAsync(concurrently: false);
        Assert.Equal(Classes * Methods, serial.Count(line => line.StartsWith("Store", StringComparison.Ordinal) && line.Contains("GFP003")));

        for (int run = 0; run < Runs; run++)
        {
            Assert.Equal(serial, await DiagnoseAsync(concurrently: true));
            Assert.Equal(serial, await DiagnoseOnManyThreadsAsync(seed: run));
        }
    }

    /// <summary>Each private method asks for the graphs of the lambdas in the one method that calls them all.</summary>
    private static string Store(int index) => $$"""
        using System; using GfpScopes; using GfpScopes.Buffers;
        public sealed class Store{{index}}(ReclaimingPool pool)
        {
            private readonly object _sync = new();
            public void Run(Action<Action> post) { {{Repeat(Methods, i => $"post(() => {{ lock (_sync) M{i}(); }});\n")}} }
            {{Repeat(Methods, i => $"private void M{i}() => pool.Rent(1, Gfp.NoFs);\n")}}
        }
        """;

    private static CSharpCompilation Compile() => Compilations.Create("").AddSyntaxTrees(Trees);

    private static string[] Lines(IEnumerable<Diagnostic> found) => [.. found.Select(each => each.ToString()).Order(StringComparer.Ordinal)];

    private static async Task<string[]> DiagnoseAsync(bool concurrently)
    {
        CompilationWithAnalyzersOptions options = new(new AnalyzerOptions([]), null, concurrently, logAnalyzerExecutionTime: false);
        return Lines(await Compile().WithAnalyzers(Compilations.Analyzers, options).GetAnalyzerDiagnosticsAsync());
    }

    /// <summary>Roslyn uses one thread for each core, which on a small machine hides a race. This starts a dozen bodies at a time.</summary>
    private static async Task<string[]> DiagnoseOnManyThreadsAsync(int seed)
    {
        BodyRunner bodies = await BodyRunner.CollectAsync(Compile());
        var random = new Random(seed);
        foreach (OperationBlockAnalysisContext[] together in bodies.All.Chunk(Methods).OrderBy(_ => random.Next()))
        {
            using var start = new Barrier(together.Length);
            await Task.WhenAll(together.Select(body => Task.Factory.StartNew(
                () =>
                {
                    start.SignalAndWait();
                    bodies.Analyze(body, CancellationToken.None);
                },
                CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        }

        return Lines(bodies.Found);
    }
}
