using System.Collections.Concurrent;
using System.Collections.Immutable;
using GfpScopes.Analyzers.Rules;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests.Hosts;

#pragma warning disable RS1001, RS1025, RS1026, CS0618 // A test double: it is never loaded, and has to build contexts by hand.

/// <summary>Calls the analyzer on a compilation's bodies as a test chooses: in any order, on any thread, with any token.</summary>
internal sealed class BodyRunner(Action<OperationBlockAnalysisContext> analyze, OperationBlockAnalysisContext[] bodies, AnalyzerOptions options)
{
    public OperationBlockAnalysisContext[] All => bodies;

    public ConcurrentQueue<Diagnostic> Found { get; } = [];

    /// <param name="compilation">The code.</param>
    /// <param name="pairsFile">An additional file.</param>
    /// <param name="startToken">The token of the request that starts the compilation's analysis.</param>
    public static async Task<BodyRunner> CollectAsync(Compilation compilation, AdditionalText? pairsFile = null, CancellationToken startToken = default)
    {
        var collector = new Collector();
        await compilation.WithAnalyzers([collector]).GetAnalyzerDiagnosticsAsync(CancellationToken.None);
        OperationBlockAnalysisContext[] bodies = [.. collector.Bodies];
        var options = new AnalyzerOptions(pairsFile is null ? [] : [pairsFile]);
        return new(RegisteredActions.ForBodies(new ScopeAnalyzer(), bodies[0].Compilation, options, startToken), bodies, options);
    }

    public void Analyze(OperationBlockAnalysisContext body, CancellationToken cancel) =>
        analyze(new(body.OperationBlocks, body.OwningSymbol, body.Compilation, options, Found.Enqueue, _ => true, cancel));

    private sealed class Collector : DiagnosticAnalyzer
    {
        public List<OperationBlockAnalysisContext> Bodies { get; } = [];

        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => new ScopeAnalyzer().SupportedDiagnostics;

        public override void Initialize(AnalysisContext context) => context.RegisterOperationBlockAction(Bodies.Add);
    }
}
