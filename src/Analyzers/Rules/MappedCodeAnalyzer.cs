using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>
/// Reports on the code that a generator has copied from a user's own file, such as a Razor <c>@code</c> block.
/// The compiler keeps generated files from <see cref="ScopeAnalyzer"/>, and only an analyzer as a whole can ask for them.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class MappedCodeAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Descriptors.AboutCode;

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            HashSet<SyntaxTree> mapped = [.. start.Compilation.SyntaxTrees.Where(tree => IsMapped(tree, start.CancellationToken))];
            if (mapped.Count == 0)
                return;
            CompilationRun run = new();
            start.RegisterOperationBlockAction(block =>
            {
                if (!block.OperationBlocks.Any(code => mapped.Contains(code.Syntax.SyntaxTree)))
                    return;
                foreach (Diagnostic diagnostic in run.Diagnose(block).Where(each => IsUsersOwn(each.Location, mapped)))
                    block.ReportDiagnostic(diagnostic);
            });
        });
    }

    private static bool IsMapped(SyntaxTree tree, CancellationToken cancel) =>
        tree.FilePath.EndsWith(".g.cs", StringComparison.OrdinalIgnoreCase)
        && tree.GetLineMappings(cancel).Any(mapping => mapping.MappedSpan.HasMappedPath);

    private static bool IsUsersOwn(Location place, HashSet<SyntaxTree> mapped) =>
        place.SourceTree is { } tree
        && mapped.Contains(tree)
        && place.GetMappedLineSpan().HasMappedPath
        && !place.IsHidden();
}
