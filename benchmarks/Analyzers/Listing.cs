namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Prints our diagnostics or Sonar's, one a line, with their counts on standard error.</summary>
internal static class Listing
{
    public static async Task PrintAsync(Options options)
    {
        foreach (Codebase code in Codebase.All(options))
        {
            Compilation compilation = options.ListsSonar ? Yardsticks.WithOnlySonarRule(code.Compile()) : code.Compile();
            ImmutableArray<DiagnosticAnalyzer> analyzers = options.ListsSonar ? Yardsticks.LoadSonar() : Compilations.Analyzers;
            ImmutableArray<Diagnostic> found = (await Measurement.AnalyzeAsync(compilation, analyzers, code.Options)).Found;
            foreach (Diagnostic diagnostic in found.OrderBy(each => each.Location.GetLineSpan().Path, StringComparer.Ordinal)
                .ThenBy(each => each.Location.SourceSpan.Start))
                Console.WriteLine(diagnostic);

            IEnumerable<string> counts = found.CountBy(diagnostic => diagnostic.Id)
                .Select(count => $"{count.Key} x{count.Value}")
                .Order(StringComparer.Ordinal);
            Console.Error.WriteLine($"{code.Name}: {code.Lines:N0} lines; {string.Join(", ", counts.DefaultIfEmpty("no diagnostics"))}");
        }
    }
}
