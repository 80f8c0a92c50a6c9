using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Reclaim;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Runs the rules over the members of one compilation, for the analyzer and for the fixes.</summary>
internal sealed class CompilationRules
{
    private readonly ScopeAnalysis _analysis;
    private readonly Triage _triage;
    private readonly ReclaimChains _chains;
    private readonly Shrinkers _shrinkers;

    public CompilationRules(Compilation compilation, ImmutableArray<AdditionalText> files, CancellationToken cancel)
    {
        _analysis = new(compilation, PairSources.Load(files, cancel), cancel);
        _chains = new(_analysis, _analysis.Dispatch);
        _shrinkers = new(_analysis, _analysis.Dispatch);
        _triage = new(_analysis, _shrinkers);
    }

    /// <summary>The facts of the body that reports on a node.</summary>
    public BodyFacts? FactsAt(SemanticModel model, SyntaxNode node, CancellationToken cancel)
    {
        if (OperationAround(model, node, cancel) is not { } operation || _analysis.MemberAround(operation, cancel) is not { } member)
            return null;
        Body body = member.Bodies.FindLast(each => each.Operation.Syntax != node && each.Operation.Syntax.Span.Contains(node.Span)) ?? member.Root;
        return _analysis.FactsOf(body.Reporter, _triage.WantsCalls(body.Reporter, cancel), cancel);
    }

    /// <summary>The diagnostics of the member around a node, whether or not they are suppressed.</summary>
    public ImmutableArray<Diagnostic> Diagnose(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        OperationAround(model, node, cancel) is { } operation && _analysis.MemberAround(operation, cancel) is { } member
            ? Diagnose(member, cancel)
            : ImmutableArray<Diagnostic>.Empty;

    public ImmutableArray<Diagnostic> Diagnose(ImmutableArray<IOperation> blocks, ISymbol owner, CancellationToken cancel)
    {
        ImmutableArray<Diagnostic> found = ImmutableArray<Diagnostic>.Empty;
        IOperation? previous = null;
        foreach (IOperation block in blocks)
        {
            // A constructor's initializer and its body are two blocks of one tree.
            IOperation root = block;
            while (root.Parent is { } parent)
                root = parent;
            try
            {
                if (root != previous && _triage.MayMatter(root, cancel))
                    found = found.AddRange(Diagnose(new Member(root, owner, _analysis.Halves, cancel), cancel));
            }
            catch (InsufficientExecutionStackException)
            {
                found = found.Add(NotChecked(owner, root.Syntax, ScopeAnalysis.TooDeep));
            }
            catch (Exception exception) when (exception is not OperationCanceledException)
            {
                // One body that trips us, or Roslyn's graph builder, must not cost the rest of the project its checks.
                found = found.Add(InternalErrors.Create(exception, $"'{owner.DisplayName()}'", NameOf(owner, root.Syntax)));
            }

            previous = root;
        }

        return found;
    }

    private static Diagnostic NotChecked(ISymbol owner, SyntaxNode body, string reason) =>
        Diagnostic.Create(Descriptors.NotChecked, NameOf(owner, body), owner.DisplayName(), reason);

    private static Location NameOf(ISymbol owner, SyntaxNode body)
    {
        bool IsInside(Location place) =>
            place.SourceTree == body.SyntaxTree && body.Span.Contains(place.SourceSpan) && place.SourceSpan != body.Span;
        return owner.Locations.FirstOrDefault(IsInside) ?? body.GetFirstToken().GetLocation();
    }

    private static IOperation? OperationAround(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        node.AncestorsAndSelf().Select(each => model.GetOperation(each, cancel)).FirstOrDefault(operation => operation is not null);

    private ImmutableArray<Diagnostic> Diagnose(Member member, CancellationToken cancel)
    {
        List<Diagnostic> found = [];
        foreach (Body body in member.Bodies)
        {
            bool wantsCalls = _triage.WantsCalls(body, cancel);
            if (!wantsCalls && (body.InlinedInto is not null || !Triage.HasPairs(body)))
                continue;
            BodyFacts facts = _analysis.FactsOf(body, wantsCalls, cancel);
            if (facts.GaveUpBecause is { } reason)
            {
                found.Add(NotChecked(body.Owner, facts.Syntax, reason));
                continue;
            }

            if (body.InlinedInto is null)
            {
                found.AddRange(PairRules.Report(facts));
                found.AddRange(ReasonRule.Report(body, facts));
            }

            if (wantsCalls)
            {
                Lazy<Entrance[]> entrances = new(() => new Callers(_analysis, cancel).Of(body));
                Diagnostic[] recursions = RecursionRule.Report(body, entrances, _analysis, _chains, cancel).ToArray();
                found.AddRange(recursions);
                found.AddRange(MaskRules.Report(body, facts, entrances, [.. recursions.Select(each => each.Location.SourceSpan)]));
                found.AddRange(ShrinkerLockRule.Report(body, facts, _shrinkers, cancel));
            }
        }

        return found.GroupBy(diagnostic => (diagnostic.Id, diagnostic.Location.SourceSpan)).Select(same => same.First()).ToImmutableArray();
    }
}
