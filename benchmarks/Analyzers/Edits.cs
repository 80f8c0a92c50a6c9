using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>As in an editor: each keystroke gives a new compilation, of which only the edited file is analysed.</summary>
internal static class Edits
{
    private const int FewestLines = 1_700, MostLines = 2_500, FewestRuns = 5;

    /// <summary>Prints the cost of an edit to each file of about 2,000 lines.</summary>
    public static async Task PrintAsync(Options options)
    {
        foreach (Codebase code in Codebase.All(options))
        {
            Compilation compilation = code.Compile();
            SyntaxTree[] files = [.. compilation.SyntaxTrees.Where(tree => tree.GetText().Lines.Count is >= FewestLines and <= MostLines)];
            if (files.Length == 0)
                throw new UsageException($"'{code.Name}' has no file of {FewestLines:N0} to {MostLines:N0} lines.");

            Console.WriteLine($"\n{code.Name,-40}{"lines",8}{"ms",8}{"found",8}");
            List<double> times = [];
            foreach (SyntaxTree file in files)
            {
                Measurement edit = await MeasureAsync(compilation, file, Compilations.Analyzers, code.Options, options.Runs);
                times.Add(edit.Milliseconds);
                Console.WriteLine($"{Path.GetFileName(file.FilePath),-40}{file.GetText().Lines.Count,8:N0}{edit.Milliseconds,8:N1}{edit.Found.Length,8}");
            }

            times.Sort();
            Console.WriteLine($"{times.Count} files: median {times[times.Count / 2]:N1} ms, slowest {times[^1]:N1} ms");
        }
    }

    public static Task<Measurement> MeasureAsync(
        Compilation compilation, SyntaxTree file, ImmutableArray<DiagnosticAnalyzer> analyzers, AnalyzerOptions options, int runs) =>
        Measurement.MedianAsync(Math.Max(runs, FewestRuns), () =>
        {
            SourceText text = file.GetText();
            SyntaxTree edited = file.WithChangedText(text.Replace(EndOfMiddleStatement(file), 0, ";"));
            (compilation, file) = (compilation.ReplaceSyntaxTree(file, edited), edited);
            return Measurement.AnalyzeAsync(compilation, analyzers, options, only: file);
        });

    private static int EndOfMiddleStatement(SyntaxTree file)
    {
        SyntaxNode[] statements =
        [
            .. file.GetRoot().DescendantNodes().Where(node => node.IsKind(SyntaxKind.ExpressionStatement) && node.Parent.IsKind(SyntaxKind.Block)),
        ];
        return statements.Length == 0 ? file.Length : statements[statements.Length / 2].Span.End;
    }
}
