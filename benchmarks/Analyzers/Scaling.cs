namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Prints how the cost grows with extreme code, and what one edit costs. Each program ends in one fault, which shows that it was analysed to its end.</summary>
internal static class Scaling
{
    private const int Steps = 30;

    public static async Task PrintAsync(Options options)
    {
        Console.WriteLine($"{"",-34}{"ms",10}{"MB",10}{"floor ms",10}  warnings");
        Measurement small = await MeasureAsync($"method of {Steps} steps", ExtremeCode.LongMethod(Steps), options);
        foreach (int steps in (int[])[10 * Steps, 100 * Steps])
        {
            Measurement large = await MeasureAsync($"method of {steps:N0} steps", ExtremeCode.LongMethod(steps), options);
            Console.WriteLine($"{"  for ten times the length",-34}{large.Time / small.Time,9:N1}x{large.Megabytes / small.Megabytes,9:N1}x");
            small = large;
        }
        await MeasureAsync("500 conditional pairs", ExtremeCode.ConditionalPairs(500), options);
        await CompareAsync("call graph", methods => [ExtremeCode.CallGraph(methods)], options);
        await CompareAsync("lock graph", ExtremeCode.LockGraph, options);
        await MeasureEditAsync(options);
    }

    private static async Task CompareAsync(string name, Func<int, IEnumerable<string>> graph, Options options)
    {
        Measurement small = await MeasureAsync($"{name} of 1,000 methods", graph(1_000), options);
        Measurement large = await MeasureAsync($"{name} of 10,000 methods", graph(10_000), options);
        Console.WriteLine($"{"  for ten times the size",-34}{large.Time / small.Time,9:N1}x{large.Megabytes / small.Megabytes,9:N1}x");
    }

    private static Task<Measurement> MeasureAsync(string name, string source, Options options) => MeasureAsync(name, [source], options);

    private static async Task<Measurement> MeasureAsync(string name, IEnumerable<string> sources, Options options)
    {
        Codebase code = Codebase.FromSources(name, sources, options);
        Measurement idle = await Measurement.MedianAsync(1, () => Measurement.AnalyzeAsync(code.Compile(), Yardsticks.Idle, code.Options));
        Measurement ours =
            await Measurement.MedianAsync(options.Runs, () => Measurement.AnalyzeAsync(code.Compile(), Compilations.Analyzers, code.Options));
        Measurement floor =
            await Measurement.MedianAsync(options.Runs, () => Measurement.AnalyzeAsync(code.Compile(), Yardsticks.Floor, code.Options));
        return Print(name, ours.Beyond(idle.Bytes), floor);
    }

    private static async Task MeasureEditAsync(Options options)
    {
        Codebase code = Codebase.FromSources("edit",
            [GeneratedCode.LargeFile(2_000), .. GeneratedCode.Service(options.Lines, runtime: true)], options);
        Compilation compilation = code.Compile();
        SyntaxTree file = compilation.SyntaxTrees.First();

        Measurement idle = await EditAsync(Yardsticks.Idle), ours = await EditAsync(Compilations.Analyzers);
        Print($"edit of a {file.GetText().Lines.Count:N0}-line file", ours.Beyond(idle.Bytes), await EditAsync(Yardsticks.Floor));

        Task<Measurement> EditAsync(ImmutableArray<DiagnosticAnalyzer> analyzers) =>
            Edits.MeasureAsync(compilation, file, analyzers, code.Options, options.Runs);
    }

    private static Measurement Print(string name, Measurement measured, Measurement floor)
    {
        IEnumerable<string> found = measured.Found
            .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning || diagnostic.Id == "GFP901")
            .CountBy(diagnostic => diagnostic.Id).Select(count => $"{count.Key} x{count.Value}");
        Console.WriteLine($"{name,-34}{measured.Milliseconds,10:N2}{measured.Megabytes,10:N2}{floor.Milliseconds,10:N2}  {string.Join(", ", found.DefaultIfEmpty("none: the fault was missed"))}");
        return measured;
    }
}
