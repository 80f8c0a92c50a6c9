using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests.Robustness;

/// <summary>Calls the analyzer's actions directly: Roslyn's driver checks the token itself, and would hide an analyzer that doesn't.</summary>
public sealed class CancellationTests
{
    [Fact]
    public async Task Stops_when_cancelled_and_gives_the_right_verdict_when_asked_again()
    {
        Compilation compilation = Compilations.Create(Sources.Method("uint saved = Memalloc.NoFsSave(); if (p) return; Memalloc.NoFsRestore(saved);")).ThrowIfBroken();
        var host = new ImpatientHost(Compilations.Analyzers.Single(analyzer => analyzer.SupportedDiagnostics.Any(rule => rule.Id == "GFP101")));

        ImmutableArray<Diagnostic> found = await compilation.WithAnalyzers([host]).GetAnalyzerDiagnosticsAsync();

        Assert.True(host.Stopped);
        Assert.Equal(["GFP101"], found.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).Select(diagnostic => diagnostic.Id));
    }

#pragma warning disable RS1001, RS1025, RS1026, CS0618 // A test double: it is never loaded, and has to build contexts by hand.
    /// <summary>Runs each body first with a cancelled token, then with the real one.</summary>
    private sealed class ImpatientHost(DiagnosticAnalyzer inner) : DiagnosticAnalyzer
    {
        public bool Stopped { get; private set; }

        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => inner.SupportedDiagnostics;

        public override void Initialize(AnalysisContext context) => context.RegisterCompilationStartAction(start =>
        {
            Action<OperationBlockAnalysisContext> analyze = RegisteredActions.ForBodies(inner, start.Compilation, start.Options);
            start.RegisterOperationBlockAction(body =>
            {
                Stopped |= Record.Exception(() => analyze(Cancelled(body))) is OperationCanceledException;
                analyze(body);
            });
        });

        private static OperationBlockAnalysisContext Cancelled(OperationBlockAnalysisContext body) =>
            new(body.OperationBlocks, body.OwningSymbol, body.Compilation, body.Options, body.ReportDiagnostic, _ => true, new CancellationToken(canceled: true));
    }
#pragma warning restore
}
