using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Walks one body to learn what it does to its caller's pairs.</summary>
internal static class Summariser
{
    /// <summary>A helper is short. One that takes more steps than this is summarised as "may open or close".</summary>
    private const int MostSteps = 100_000;

    private const int MostWatchedParameters = 6;

    public static Summary Summarise(Body body, Surroundings around)
    {
        if (body.Method is not { } method || body.IsIterator || around.Analysis.Table.IsHalf(method))
            return Summary.Neutral;
        BodySites sites = new(body, around);
        Change[] settings = [.. SettingsWritten(sites)];
        if (!sites.Resources.Any(resource => !resource.Pair.IsSilent && !resource.Pair.Has(PairOptions.Value)) && sites.Calls.Count == 0)
            return WithMaybe(Summary.Neutral, settings);
        if (Neatness.IsNeat(sites))
            return WithMaybe(Summary.Neutral, settings);

        try
        {
            IParameterSymbol[] watched = [.. method.Parameters.Where(each => IsWatched(each, sites)).Take(MostWatchedParameters)];
            if (BodyGraph.Build(sites, new() { Watched = watched }) is not { } graph)
                return WithMaybe(Summary.Neutral, settings);

            // Reading callees only takes paths away. With no handler, it changes no way of returning, and so makes nothing exact.
            Summary rough = Walk(graph, sites, watched, readsRisks: false);
            bool isDone = rough.IsNeutral || (rough.Outcomes.IsEmpty && !sites.Operations.Any(each => each is ICatchClauseOperation));
            return WithMaybe(isDone ? rough : Walk(graph, sites, watched, readsRisks: true), settings);
        }
        catch (TooComplexException)
        {
            IEnumerable<Change> halves = sites.Sites.Where(site => !site.Pair.IsSilent).Select(site =>
                new Change(site.IsOpen ? ChangeKind.Opens : ChangeKind.Closes, site.Pair, sites.Paths.ForCallers(site.Resource.Path)));
            return WithMaybe(Summary.Neutral, [.. halves.Distinct()]).Blurred("it has too many paths");
        }
    }

    /// <summary>A return of <c>false</c> or <c>null</c> with a pair open, if another returns the same without it.</summary>
    public static SyntaxNode? AmbiguousFailure(Site open, BodySites sites)
    {
        // A close in a finally that a condition skips is judged as that.
        bool ClosesInFinally(IOperation outer) => outer is ITryOperation { Finally.Syntax: { } cleanUp }
            && open.Resource.Closes.Exists(close => cleanUp.Contains(close.Syntax));
        SyntaxNode[] failures =
        [
            .. from exit in sites.Body.Operations.OfType<IReturnOperation>()
               where exit.ReturnedValue?.Unwrap().ConstantValue is { HasValue: true, Value: null or false }
               where !exit.AncestorsInFunction().Any(ClosesInFinally)
               select exit.Syntax,
        ];
        if (failures.Length == 0 || BodyGraph.Build(sites, new() { Watched = [] }) is not { } graph)
            return null;

        TraceObserver observer = new();
        RiskOf risks = BodyGraph.RisksOf(sites, readsRisks: true);
        new PathWalker<Trace>(graph, observer, risks, new(StepBudget.PerBody, sites.Cancel)).Walk(Trace.Empty);
        TraceEnd[] ends = [.. observer.Ends.Where(end => !end.Throws && end.Values[0].Origin == Origin.Literal)];
        bool Holds(TraceEnd end) => end.Trace.Find(step => step.Site == open && step.Fate == Fate.Open) >= 0;
        bool IsFree(TraceEnd end) => end.Trace.Find(step => step.Resource == open.Resource) < 0;
        return ends.Where(end => Holds(end) && end.Trace.Risk != Risk.Unlikely && failures.Contains(end.ReturnedAt))
            .Where(held => ends.Any(other => IsFree(other) && held.Values[0].Set.IsSubsetOf(other.Values[0].Set)))
            .Select(held => held.ReturnedAt!)
            .OrderBy(exit => exit.SpanStart)
            .FirstOrDefault();
    }

    private static Summary WithMaybe(Summary summary, Change[] changes) =>
        changes.Length == 0 ? summary : summary with { Maybe = summary.Maybe.AddRange(changes) };

    /// <summary>A write to a setting that the body has not saved may be its caller's write-back.</summary>
    private static IEnumerable<Change> SettingsWritten(BodySites sites) =>
        from resource in sites.Resources
        where resource.Pair.Has(PairOptions.Value) && resource.Opens.TrueForAll(open => open.SavedAt < 0)
        where sites.Bodies.SelectMany(body => body.Halves).Any(use => use.Half.Pair == resource.Pair && use.Half.Role == Role.Close)
            || sites.PossibleChanges.Values.SelectMany(changes => changes).Any(change => change.Resource == resource)
        select new Change(ChangeKind.Closes, resource.Pair, sites.Paths.ForCallers(resource.Path));

    /// <summary>Switches, flags, tokens and the locks themselves: the parameters whose values can tell outcomes apart.</summary>
    private static bool IsWatched(IParameterSymbol parameter, BodySites sites)
    {
        if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            return parameter.Type.IsBoolean() || sites.Sites.Exists(site => parameter.Is(site.Variable));
        bool isSwitch = parameter.Type.IsBoolean() || parameter.Type.TypeKind == TypeKind.Enum;
        bool isLock = parameter.Type.IsReferenceType && sites.Resources.Any(resource => parameter.Is(resource.Path.Variable));
        return (isSwitch || isLock) && !sites.Member.WritesTo(parameter).Any();
    }

    private static Summary Walk(PathGraph graph, BodySites sites, IParameterSymbol[] watched, bool readsRisks)
    {
        TraceObserver observer = new();
        RiskOf riskOf = BodyGraph.RisksOf(sites, readsRisks);
        new PathWalker<Trace>(graph, observer, riskOf, new(MostSteps, sites.Cancel)).Walk(Trace.Empty);
        if (observer.Ends.Count == 0 && sites.Calls.Values.Any(call => call.Call.Summary == Summary.NeverReturns))
            return Summary.NeverReturns;
        return OutcomeSet.Simplify(new OutcomeReader(sites, watched, observer).Read(), IsOnlyHalves(sites));
    }

    private static bool IsOnlyHalves(BodySites sites)
    {
        HashSet<IOperation> halves = [.. sites.Sites.Where(site => !site.Is(SiteTraits.DoesMore)).Select(site => site.Operation)];
        return sites.Operations.All(operation => operation switch
        {
            IInvocationOperation or IObjectCreationOperation =>
                halves.Contains(operation)
                || sites.Queries.ContainsKey(operation.Syntax)
                || operation.Callee()?.IsDroppedFromRelease() == true,
            IAssignmentOperation assignment => assignment.Target is ILocalReferenceOperation,
            _ => operation is not (IIncrementOrDecrementOperation or IThrowOperation or IEventAssignmentOperation or IInvalidOperation),
        });
    }
}
