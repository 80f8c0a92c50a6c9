using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>Catches the action that an analyzer registers for method bodies, so that a test can call it.</summary>
internal static class RegisteredActions
{
    public static Action<OperationBlockAnalysisContext> ForBodies(
        DiagnosticAnalyzer analyzer, Compilation compilation, AnalyzerOptions options, CancellationToken startToken)
    {
        var start = new Start(compilation, options, startToken);
        analyzer.Initialize(new Session(start));
        return start.BodyAction ?? throw new InvalidOperationException("The analyzer registered no operation block action.");
    }

    private sealed class Session(Start start) : AnalysisContext
    {
        public override void RegisterCompilationStartAction(Action<CompilationStartAnalysisContext> action) => action(start);
        public override void ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags analysisMode) { }
        public override void EnableConcurrentExecution() { }
        public override void RegisterCompilationAction(Action<CompilationAnalysisContext> action) { }
        public override void RegisterSemanticModelAction(Action<SemanticModelAnalysisContext> action) { }
        public override void RegisterSymbolAction(Action<SymbolAnalysisContext> action, ImmutableArray<SymbolKind> symbolKinds) { }
        public override void RegisterCodeBlockStartAction<TKind>(Action<CodeBlockStartAnalysisContext<TKind>> action) { }
        public override void RegisterCodeBlockAction(Action<CodeBlockAnalysisContext> action) { }
        public override void RegisterSyntaxTreeAction(Action<SyntaxTreeAnalysisContext> action) { }
        public override void RegisterSyntaxNodeAction<TKind>(Action<SyntaxNodeAnalysisContext> action, ImmutableArray<TKind> syntaxKinds) { }
    }

    private sealed class Start(Compilation compilation, AnalyzerOptions options, CancellationToken token)
        : CompilationStartAnalysisContext(compilation, options, token)
    {
        public Action<OperationBlockAnalysisContext>? BodyAction { get; private set; }

        public override void RegisterOperationBlockAction(Action<OperationBlockAnalysisContext> action) => BodyAction += action;
        public override void RegisterCompilationEndAction(Action<CompilationAnalysisContext> action) { }
        public override void RegisterSemanticModelAction(Action<SemanticModelAnalysisContext> action) { }
        public override void RegisterSymbolAction(Action<SymbolAnalysisContext> action, ImmutableArray<SymbolKind> symbolKinds) { }
        public override void RegisterCodeBlockStartAction<TKind>(Action<CodeBlockStartAnalysisContext<TKind>> action) { }
        public override void RegisterCodeBlockAction(Action<CodeBlockAnalysisContext> action) { }
        public override void RegisterSyntaxTreeAction(Action<SyntaxTreeAnalysisContext> action) { }
        public override void RegisterSyntaxNodeAction<TKind>(Action<SyntaxNodeAnalysisContext> action, ImmutableArray<TKind> syntaxKinds) { }
    }
}
