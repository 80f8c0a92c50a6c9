using GfpScopes.Analyzers.Diagnostics;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Reports every rule about code. It is one analyzer so that each body is looked at once.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScopeAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Descriptors.AboutCode;

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            CompilationRun run = new();
            start.RegisterOperationBlockAction(block =>
            {
                foreach (Diagnostic diagnostic in run.Diagnose(block))
                    block.ReportDiagnostic(diagnostic);
            });
        });
    }
}
