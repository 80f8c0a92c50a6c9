using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Reports GFP900 for each line of a pairs file that cannot be read, or names something that does not exist.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PairsFileAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(Descriptors.BadPairsLine, Descriptors.InternalError);

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterAdditionalFileAction(Analyze);
    }

    private static void Analyze(AdditionalFileAnalysisContext context)
    {
        try
        {
            Check(context);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            var at = Location.Create(context.AdditionalFile.Path, default, default);
            context.ReportDiagnostic(InternalErrors.Create(exception, "The file", at));
        }
    }

    private static void Check(AdditionalFileAnalysisContext context)
    {
        string path = context.AdditionalFile.Path;
        // Some hosts pass a file once for each time that the project lists it.
        if (context.Options.AdditionalFiles.FirstOrDefault(file => file.Path == path) != context.AdditionalFile)
            return;

        if (!PairSources.IsPairsFile(context.AdditionalFile, context.Options))
        {
            if (PairSources.LooksLikeCopy(path))
                Report("The file is ignored because its name has a space, as a copy's does; rename it or delete it", default, default);
            return;
        }

        if (context.AdditionalFile.GetText(context.CancellationToken) is not { } text)
        {
            Report("The file is ignored because it cannot be read as text; save it as UTF-8", default, default);
            return;
        }

        PairsFile pairs = PairSources.Read(text, context.CancellationToken);
        NameCheck names = new(context.Compilation, context.CancellationToken);
        foreach (PairsProblem problem in pairs.Problems.Concat(names.Problems(pairs)))
            Report(problem.Message, problem.Span, text.Lines.GetLinePositionSpan(problem.Span));

        void Report(string message, TextSpan span, LinePositionSpan lines) =>
            context.ReportDiagnostic(Diagnostic.Create(Descriptors.BadPairsLine, Location.Create(path, span, lines), message));
    }
}
