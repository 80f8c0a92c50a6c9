using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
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
        Descriptors.ScopeWithoutReason, Descriptors.ReclaimUnderLock, Descriptors.UnmarkedShrinkerLock, Descriptors.NotChecked,
        Descriptors.Reentry, Descriptors.LockOrder, Descriptors.InternalError, Descriptors.Silence, Descriptors.UndeclaredReclaim);

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start => start.RegisterOperationBlockAction(new Run().Analyze));
    }

    /// <summary>The analysis of one compilation.</summary>
    private sealed class Run
    {
        private readonly object _gate = new();
        private CompilationRules? _rules;
        private bool _hasFailed;

        public void Analyze(OperationBlockAnalysisContext block)
        {
            if ((Volatile.Read(ref _rules) ?? SetUp(block)) is not { } rules)
                return;
            foreach (Diagnostic diagnostic in rules.Diagnose(block.OperationBlocks, block.OwningSymbol, block.Options, block.CancellationToken))
                block.ReportDiagnostic(diagnostic);
        }

        /// <summary>
        /// Runs at the first body, by when the compiler has loaded the references that the pairs are looked up in.
        /// It takes that body's token: the start action's belongs to an earlier request, which may have been cancelled.
        /// </summary>
        private CompilationRules? SetUp(OperationBlockAnalysisContext block)
        {
            lock (_gate)
            {
                try
                {
                    if (_rules is null && !_hasFailed)
                        Volatile.Write(ref _rules, new(block.Compilation, PairSources.FilesIn(block.Options), block.CancellationToken));
                }
                catch (Exception exception) when (exception is not OperationCanceledException)
                {
                    _hasFailed = true;
                    block.ReportDiagnostic(InternalErrors.Create(exception, "The project", Location.None));
                }

                return _rules;
            }
        }
    }
}
