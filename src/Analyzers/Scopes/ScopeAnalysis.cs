using System.Collections.Concurrent;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Works out the facts of each body in one compilation.</summary>
internal sealed class ScopeAnalysis
{
    public const string TooDeep = "it is nested too deeply";

    private readonly ConcurrentDictionary<SyntaxNode, Member> _members = new();

    public ScopeAnalysis(Compilation compilation, ImmutableArray<PairDefinition> pairs, CancellationToken cancel)
    {
        Sources = new(compilation);
        Dispatch = new(Sources);
        Halves = new(new(Sources, pairs, LibraryUses.Of(compilation, cancel)), Sources);
        Masks = new(Sources);
        Risks = new(Sources, Dispatch, Library, call => Halves.Table.HalvesOf(call).Count > 0);
        Endings = new(Sources, Library);
    }

    public Library Library { get; } = new();

    public Dispatch Dispatch { get; }

    public Risks Risks { get; }

    public Endings Endings { get; }

    public SourceBodies Sources { get; }

    public HalfFinder Halves { get; }

    public FixedMasks Masks { get; }

    /// <summary>The member around an operation of another body. It is kept, as many callers may ask for it.</summary>
    public Member? MemberAround(IOperation operation, CancellationToken cancel)
    {
        IOperation root = operation.Ancestors().LastOrDefault() ?? operation;
        if (_members.TryGetValue(root.Syntax, out Member? member))
            return member;
        return root.Owner(cancel) is { } owner ? _members.GetOrAdd(root.Syntax, new Member(root, owner, Halves, cancel)) : null;
    }

    public Body? BodyOf(IMethodSymbol method, CancellationToken cancel) =>
        Sources.BodyOf(method, cancel) is { } operation && MemberAround(operation, cancel) is { } member
            ? operation is ILocalFunctionOperation ? member.Bodies.Find(body => body.Operation.Syntax == operation.Syntax) : member.Root
            : null;

    /// <summary>The method's own body; for a constructor, its type's initializers and an unwritten base constructor's too.</summary>
    public IEnumerable<Body> BodiesOf(IMethodSymbol method, CancellationToken cancel)
    {
        for (IMethodSymbol? next = method; next is not null && Sources.Owns(next);)
        {
            Body? own = BodyOf(next, cancel);
            if (own is not null)
                yield return own;
            if (next.MethodKind != MethodKind.Constructor)
                break;
            foreach (IOperation initializer in Sources.InitializersOf(next.ContainingType, cancel))
            {
                if (MemberAround(initializer, cancel) is { } found)
                    yield return found.Root;
            }

            next = own is null ? Sources.BaseConstructorOf(next, cancel) : null;
        }
    }

    /// <param name="body">The body to walk.</param>
    /// <param name="withCalls">Whether to note what is open at each call.</param>
    /// <param name="cancel">Stops the walk.</param>
    /// <param name="known">Values that a caller gives to parameters.</param>
    public BodyFacts FactsOf(Body body, bool withCalls, CancellationToken cancel, IReadOnlyList<(ISymbol, Value)>? known = null) =>
        known is { Count: > 0 }
            ? Analyse(body, withCalls, known, cancel)
            : body.Facts(withCalls, () => Analyse(body, withCalls, [], cancel));

    /// <summary>The calls of a body. One that has no pair and no mask needs no walk for that.</summary>
    public IReadOnlyList<CallFacts> CallsOf(Body body, CancellationToken cancel, IReadOnlyList<(ISymbol, Value)>? known = null)
    {
        bool isPlain = known is not { Count: > 0 } && body.Halves.Count == 0 && !body.MaskParameters.Any() && !body.Member.Bodies.Exists(other => other.InlinedInto == body)
            && !body.Operations.Exists(operation => operation is IUsingOperation or IUsingDeclarationOperation or ILockOperation || Allocations.TakesMask(operation));
        return isPlain
            ? body.Operations.Where(operation => (operation.Callee() ?? operation.HiddenCallee()) is not null).Select(operation => new CallFacts(operation) { Paths = { CallPath.Bare } }).ToArray()
            : FactsOf(body, withCalls: true, cancel, known).Calls;
    }

    private static bool IsBroken(BodySites sites) =>
        (sites.Body.Operation.Syntax.ContainsDiagnostics && sites.Body.Operation.Syntax.GetDiagnostics().Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error))
        || sites.Bodies.SelectMany(body => body.Operations).Any(operation => operation is IInvalidOperation && MayBeHalf(operation, sites));

    /// <summary>Whether code that does not bind may be a half, or a jump, that is still being typed.</summary>
    private static bool MayBeHalf(IOperation invalid, BodySites sites) => invalid.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.StatementSyntax
        || invalid.Syntax.DescendantTokens().Any(token => sites.Resources.Any(resource =>
            resource.Pair.ClosesWith(token.ValueText) || resource.Pair.OpensWith(token.ValueText) || token.ValueText == resource.Receiver.Variable()?.Name));

    private BodyFacts Analyse(Body body, bool withCalls, IReadOnlyList<(ISymbol, Value)> known, CancellationToken cancel)
    {
        try
        {
            // Reading callees only ever removes findings, so a body that has none without it is done. A restore by hand always has one.
            bool thorough = withCalls || body.Halves.Exists(use => use.Half.Role == Role.Close && use.Half.Pair.IsReclaimScope);
            BodyFacts facts = Walk(body, withCalls, thorough, known, cancel);
            return thorough || facts.Findings.All(IsClosedInFinally) ? facts : Walk(body, withCalls, thorough: true, known, cancel);
        }
        catch (Exception exception) when (exception is TooComplexException or InsufficientExecutionStackException)
        {
            return new(body.Owner, body.Operation.Syntax) { GaveUpBecause = exception is TooComplexException ? exception.Message : TooDeep };
        }

        static bool IsClosedInFinally(Finding finding) =>
            finding is { Fault: Fault.HandWritten, Site.Pair.IsReclaimScope: false } && finding.Other!.Operation.IsInFinally();
    }

    private BodyFacts Walk(Body body, bool withCalls, bool thorough, IReadOnlyList<(ISymbol, Value)> known, CancellationToken cancel)
    {
        BodySites sites = new(body, Library, cancel);
        if (IsBroken(sites) || body.Graph(cancel) is not { } flow)
            return new(body.Owner, body.Operation.Syntax);

        PairLowering lowering = new(sites, this, cancel) { IsThorough = thorough, ProbesCalls = withCalls };
        PathGraph graph = new GraphBuilder(lowering, cancel).Build(flow, known);
        TermRetention.Decide(graph, sites.Sites);
        Liveness.Mark(graph);

        CalleeEffects elsewhere = new(sites, new(sites, Library), cancel);
        Func<IOperation, Risk> riskOf = thorough
            ? new OperationRisks(sites, Risks, cancel).Of
            : call => Risks.IsPairHalf(call) ? Risk.None : Risk.Likeliest;
        Observations seen = Follow(graph, sites, elsewhere, riskOf, withCalls, cancel);
        Reachability reach = new(graph);
        ImmutableArray<Finding> findings = new Judge(sites, seen, reach, new(sites, elsewhere, reach, Halves.Table, cancel), new(body, Sources, Halves, cancel)).Decide();
        return new(body.Owner, body.Operation.Syntax)
        {
            Sites = sites.Sites.Concat(seen.Matches.Select(match => match.Close)).Distinct().OrderBy(site => site.Syntax.SpanStart).ToImmutableArray(),
            Matches = seen.Matches.OrderBy(match => match.Open.Syntax.SpanStart).ThenBy(match => match.Close.Syntax.SpanStart).ToImmutableArray(),
            Findings = findings,
            Calls = seen.Calls.Values.OrderBy(call => call.Operation.Syntax.SpanStart).ToImmutableArray(),
        };
    }

    private static Observations Follow(PathGraph graph, BodySites sites, CalleeEffects elsewhere, Func<IOperation, Risk> riskOf, bool withCalls, CancellationToken cancel)
    {
        string[] owners = sites.Resources.Select(resource => resource.Owner).Distinct().ToArray();
        bool canSplit = owners.Length > 1 && !withCalls;
        try
        {
            return WalkFor([null], canSplit ? Math.Min(10_000 + (40 * graph.Nodes.Count), StepBudget.PerBody) : StepBudget.PerBody);
        }
        catch (TooComplexException) when (canSplit)
        {
            // Pairs that are open independently multiply the paths. One at a time, they only add up.
            return WalkFor(owners, StepBudget.PerBody);
        }

        Observations WalkFor(string?[] each, int steps)
        {
            Observations seen = new();
            StepBudget budget = new(steps, cancel);
            foreach (string? owner in each)
                new PathWalker<OpenSet>(graph, new PairObserver(sites, elsewhere, seen, owner), riskOf, budget).Walk(OpenSet.Empty);
            return seen;
        }
    }
}
