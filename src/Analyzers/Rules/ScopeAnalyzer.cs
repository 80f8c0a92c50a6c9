using GfpScopes.Analyzers.Diagnostics;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Reports every rule about code. It is one analyzer so that each body is looked at once.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScopeAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        Descriptors.MaskJustInCase, Descriptors.MaskAlreadyCovered, Descriptors.MaskStandsInForScope, Descriptors.MaskIgnored,
        Descriptors.NotRestored, Descriptors.NotRestoredOnException, Descriptors.MismatchedRestore, Descriptors.RestoreWithoutSave,
        Descriptors.RestoreOutOfOrder, Descriptors.HeldAcrossSuspension, Descriptors.UseScopeBlock, Descriptors.ScopeNotDisposed,
        Descriptors.ScopeWithoutReason, Descriptors.ReclaimUnderLock, Descriptors.UnmarkedShrinkerLock, Descriptors.NotChecked);

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            // Made at the first body, by when the compiler has loaded the references that the pairs are looked up in.
            CompilationRules? shared = null;
            start.RegisterOperationBlockAction(block =>
            {
                CompilationRules rules = Volatile.Read(ref shared)
                    ?? LazyInitializer.EnsureInitialized(ref shared, () => new(start.Compilation, start.Options.AdditionalFiles, start.CancellationToken))!;
                foreach (Diagnostic diagnostic in rules.Diagnose(block.OperationBlocks, block.OwningSymbol, block.CancellationToken))
                    block.ReportDiagnostic(diagnostic);
            });
        });
    }
}
