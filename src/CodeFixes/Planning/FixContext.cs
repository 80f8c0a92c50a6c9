using GfpScopes.Analyzers.Rules;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>A finding, and all that a planner may ask about the code around it.</summary>
internal sealed record FixContext(
    Diagnostic Diagnostic,
    CompilationRules Rules,
    Func<SyntaxTree, SemanticModel> ModelOf,
    Dialect Dialect,
    CancellationToken Cancellation)
{
    public SyntaxNode Node { get; } = Syntax.NodeAt(Diagnostic.Location);

    public SemanticModel Model => ModelOf(Node.SyntaxTree);

    /// <summary>Where the lock or transaction is taken or declared, for the rules that tell.</summary>
    public SyntaxNode? Related => Diagnostic.Subject() is { IsInSource: true } location ? Syntax.NodeAt(location) : null;

    public FixContext For(Diagnostic other) => new(other, Rules, ModelOf, Dialect, Cancellation);

    public bool IsAboutSameLock(Diagnostic other) => other.Subject() is { } theirs && theirs == Diagnostic.Subject();

    public string? Property(string key) => Diagnostic.Properties.TryGetValue(key, out string? value) ? value : null;

    public BodyFacts? FactsAt(SyntaxNode node) => Rules.FactsAt(ModelOf(node.SyntaxTree), node, Cancellation);

    public ImmutableArray<Diagnostic> FindingsAround(SyntaxNode node) => Rules.Diagnose(ModelOf(node.SyntaxTree), node, Cancellation);

    /// <summary>A step that changes no behaviour, after which the same finding is planned again.</summary>
    public Plan Prepare(SourceEdit edit) => new(null, edit) { Revisits = [Node] };
}
