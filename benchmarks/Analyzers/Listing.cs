namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Prints our diagnostics, one a line, with their counts on standard error.</summary>
internal static class Listing
{
    public static async Task PrintAsync(Options options)
    {
        foreach (Codebase code in Codebase.All(options))
        {
            ImmutableArray<Diagnostic> found = (await Measurement.AnalyzeAsync(code.Compile(), Compilations.Analyzers, code.Options)).Found;
            foreach (Diagnostic diagnostic in found.OrderBy(each => each.Location.GetLineSpan().Path, StringComparer.Ordinal).ThenBy(each => each.Location.SourceSpan.Start))
                Console.WriteLine(diagnostic);

            IEnumerable<string> counts = found.CountBy(diagnostic => diagnostic.Id).Select(count => $"{count.Key} x{count.Value}").Order(StringComparer.Ordinal);
            Console.Error.WriteLine($"{code.Name}: {code.Lines:N0} lines; {string.Join(", ", counts.DefaultIfEmpty("no diagnostics"))}");
        }
    }
}
