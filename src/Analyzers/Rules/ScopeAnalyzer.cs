using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Reports every rule about code. It is one analyzer so that each body is looked at once.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScopeAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Descriptors.AboutCode;

    public override void Initialize(AnalysisContext context)
    {
        // Generated code is still not analysed. Without this flag, the compiler reads all of a file to vet its first diagnostic.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            CompilationRun run = new();
            start.RegisterOperationBlockAction(block =>
            {
                foreach (Diagnostic diagnostic in run.Diagnose(block))
                {
                    if (!diagnostic.Location.IsHidden())
                        block.ReportDiagnostic(diagnostic);
                }
            });
        });
    }
}
