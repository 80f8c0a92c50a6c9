using System.Diagnostics;

namespace GfpScopes.Benchmarks.Analyzers;

internal sealed class AnalyzerCrashedException(string message) : Exception(message);

/// <summary>What one pass over a codebase cost, and what it found.</summary>
internal sealed record Measurement(TimeSpan Time, long Bytes, ImmutableArray<Diagnostic> Found)
{
    public double Milliseconds => Time.TotalMilliseconds;

    public double Megabytes => Bytes / 1e6;

    /// <summary>The compiler's own work on declarations and bodies. What it finds are its errors.</summary>
    public static Measurement Bind(Compilation compilation)
    {
        long before = StartCounting();
        var clock = Stopwatch.StartNew();
        ImmutableArray<Diagnostic> errors = [.. compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];
        return new(clock.Elapsed, GC.GetTotalAllocatedBytes(precise: true) - before, errors);
    }

    /// <summary>
    /// The time is what the compiler charges to the analyzers, as with ReportAnalyzer; the bytes are those of the whole pass.
    /// With <paramref name="only"/>, one file is analysed, as in an editor.
    /// </summary>
    public static async Task<Measurement> AnalyzeAsync(Compilation compilation, ImmutableArray<DiagnosticAnalyzer> analyzers,
        AnalyzerOptions options, SyntaxTree? only = null)
    {
        string? crash = null;
        CompilationWithAnalyzers host = compilation.WithAnalyzers(analyzers, new CompilationWithAnalyzersOptions(
            options, (error, analyzer, _) => crash ??= $"{analyzer} threw {error}", concurrentAnalysis: false, logAnalyzerExecutionTime: true));
        long before = StartCounting();
        AnalysisResult result = await (only is null
            ? host.GetAnalysisResultAsync(CancellationToken.None)
            : host.GetAnalysisResultAsync(compilation.GetSemanticModel(only), filterSpan: null, CancellationToken.None));
        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        return crash is null
            ? new(TimeSpan.FromTicks(result.AnalyzerTelemetryInfo.Values.Sum(info => info.ExecutionTime.Ticks)), bytes, result.GetAllDiagnostics())
            : throw new AnalyzerCrashedException(crash);
    }

    /// <summary>The pass of median time, after one that warms the process up.</summary>
    public static async Task<Measurement> MedianAsync(int runs, Func<Task<Measurement>> pass)
    {
        await pass();
        var passes = new List<Measurement>();
        while (passes.Count < runs)
            passes.Add(await pass());
        return passes.OrderBy(measured => measured.Time).ElementAt(runs / 2);
    }

    /// <summary>Takes away the bytes that a pass allocates whatever its analyzers do.</summary>
    public Measurement Beyond(long idleBytes) => this with { Bytes = Math.Max(0, Bytes - idleBytes) };

    private static long StartCounting()
    {
        // Otherwise one pass would pay for collecting the garbage of the pass before it.
        GC.Collect();
        return GC.GetTotalAllocatedBytes(precise: true);
    }
}
