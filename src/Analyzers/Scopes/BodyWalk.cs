using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Walks one body to learn its facts: its faults, and what is open at each call.</summary>
internal static class BodyWalk
{
    public const string TooDeep = "it is nested too deeply";

    /// <summary>Nobody asked for undeclared pairs to be checked, so a tangled body is quietly passed over.</summary>
    private const int MostStepsForGuesses = 20_000;

    /// <param name="body">The body to walk.</param>
    /// <param name="withCalls">Whether to note what is open at each call.</param>
    /// <param name="around">The code around it.</param>
    /// <param name="sites">Its sites, if they have been found already.</param>
    public static BodyFacts FactsOf(Body body, bool withCalls, Surroundings around, BodySites? sites = null) =>
        body.Facts(withCalls, () => Analyse(sites ?? new(body, around), new() { ProbesCalls = withCalls }));

    /// <summary>The facts of sites that are not the body's usual ones, and so are not kept with it.</summary>
    public static BodyFacts FactsOf(BodySites sites) => Analyse(sites, new());

    /// <summary>The calls of a body. One that has no pair and no mask needs no walk for that.</summary>
    public static IReadOnlyList<CallFacts> CallsOf(Body body, Surroundings around, IReadOnlyList<(ISymbol, Value)> known)
    {
        BodySites sites = new(body, around);
        if (known.Count > 0)
            return Analyse(sites, new() { ProbesCalls = true, Known = known }).Calls;
        bool isPlain = !sites.Resources.Any()
            && sites.Bodies.Count == 1
            && !body.MaskParameters.Any()
            && !body.Operations.Exists(each =>
                each is IUsingOperation or IUsingDeclarationOperation or ILockOperation || Allocations.TakesMask(each));
        if (!isPlain)
            return FactsOf(body, withCalls: true, around, sites).Calls;
        return
        [
            .. body.Operations
                .Where(operation => (operation.Callee() ?? operation.HiddenCallee()) is not null)
                .Where(call => call.Parent is not INameOfOperation)
                .Select(operation => new CallFacts(operation) { Paths = { CallPath.Bare } }),
        ];
    }

    /// <summary>What is open at each call, taking any call to be able to throw, which spares reading the callees.</summary>
    public static IEnumerable<CallFacts> RoughCallsOf(BodySites sites, IReadOnlyList<(ISymbol, Value)> known)
    {
        GraphOptions options = new() { ProbesCalls = true, Known = known };
        try
        {
            return BodyGraph.Build(sites, options) is { } graph ? Follow(graph, sites, options, readsRisks: false).Calls.Values : [];
        }
        catch (TooComplexException)
        {
            return [];
        }
    }

    private static BodyFacts Analyse(BodySites sites, GraphOptions options)
    {
        Body body = sites.Body;
        try
        {
            return Walk(sites, options);
        }
        catch (Exception exception) when (exception is TooComplexException or InsufficientExecutionStackException)
        {
            string reason = exception is TooComplexException ? exception.Message : TooDeep;
            return new(body.Owner, body.Operation.Syntax) { GaveUpBecause = reason };
        }
    }

    private static BodyFacts Walk(BodySites sites, GraphOptions options)
    {
        Body body = sites.Body;
        if (BodyGraph.Build(sites, options) is not { } graph)
            return new(body.Owner, body.Operation.Syntax);

        // Reading callees only takes paths away, so a body that is sound if every call throws needs none of it.
        bool wantsExactPaths = options.ProbesCalls || sites.Sites.Exists(site => !site.IsOpen && site.Pair.IsReclaimScope);
        Observations seen = Follow(graph, sites, options, readsRisks: wantsExactPaths);
        if (!wantsExactPaths && MayHaveFault(seen, sites) && (!sites.AreUndeclared || HasWarning(graph, seen, sites)))
            seen = Follow(graph, sites, options, readsRisks: true);
        Judge judge = new(sites, seen, new(graph));
        ImmutableArray<Finding> findings = judge.Decide();
        (Site Open, Site Close)[] matches = [.. seen.Matches, .. judge.Mismatches];
        return new(body.Owner, body.Operation.Syntax)
        {
            Sites = sites.Sites.Union(matches.Select(match => match.Close)).OrderBy(site => site.Syntax.SpanStart).ToImmutableArray(),
            Matches = matches.Distinct()
                .OrderBy(match => match.Open.Syntax.SpanStart)
                .ThenBy(match => match.Close.Syntax.SpanStart)
                .ToImmutableArray(),
            Findings = findings,
            Silences = judge.Silences,
            Calls = seen.Calls.Values.OrderBy(call => call.Operation.Syntax.SpanStart).ToImmutableArray(),
        };
    }

    /// <summary>A lone close is the caller's business, and so is a lone wait for a signal.</summary>
    private static bool MayHaveFault(Observations seen, BodySites sites) =>
        seen.Findings.Count + seen.Repeated.Count + seen.Entrusted.Count + seen.FirstSuspensions.Count > 0
        || seen.Leaks.Select(leak => leak.Entry.Resource).Distinct().Any(resource =>
            resource.Opens.Count > 0 && !IsLoneWait(resource, sites));

    private static bool IsLoneWait(Resource resource, BodySites sites) =>
        resource.Pair.Has(PairOptions.Signal)
        && sites.Sites.TrueForAll(site => site.IsOpen)
        && !LockObjects.IsToBeGivenBack(resource, sites);

    /// <summary>Nearly every undeclared pair can be skipped by an exception, and a suggestion is not worth reading callees for.</summary>
    private static bool HasWarning(PathGraph graph, Observations seen, BodySites sites) =>
        new Judge(sites, seen, new(graph)).Decide().Any(finding => !finding.IsSuggestion);

    private static Observations Follow(PathGraph graph, BodySites sites, GraphOptions options, bool readsRisks)
    {
        RiskOf riskOf = BodyGraph.RisksOf(sites, readsRisks);
        int?[] groups = [.. sites.Resources.Select(resource => (int?)resource.Group).Distinct()];
        bool canSplit = groups.Length > 1 && !options.ProbesCalls && !sites.AreUndeclared;
        int modest = Math.Min(10_000 + (40 * graph.Nodes.Count), StepBudget.PerBody);
        try
        {
            return WalkFor([null], sites.AreUndeclared ? MostStepsForGuesses : canSplit ? modest : StepBudget.PerBody);
        }
        catch (TooComplexException) when (canSplit)
        {
            // Pairs that are open independently multiply the paths. One at a time, they only add up.
            return WalkFor(groups, StepBudget.PerBody);
        }

        Observations WalkFor(int?[] each, int steps)
        {
            Observations seen = new();
            StepBudget budget = new(steps, sites.Cancel);
            foreach (int? group in each)
                new PathWalker<OpenSet>(graph, new PairObserver(sites, seen, group), riskOf, budget).Walk(OpenSet.Empty);
            return seen;
        }
    }
}
