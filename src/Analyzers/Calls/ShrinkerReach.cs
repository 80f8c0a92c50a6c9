using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>How reclaim gets to a place in the code.</summary>
/// <param name="Shrinker">The type whose <c>Shrink</c> leads there.</param>
/// <param name="Tested">The scope that keeps reclaim from getting there, going by tests of the mask.</param>
/// <param name="Needs">The scope that keeps the shrinker from running at all.</param>
/// <param name="Tried">A thread's lock that was won by trying on the way, and that it can enter again without waiting.</param>
internal sealed record ShrinkerPath(string Shrinker, Restriction Tested, Restriction Needs, ISymbol? Tried = null)
{
    public Restriction Level => Tested != Restriction.None ? Tested : Needs;
}

/// <summary>Every call and every lock statement that a shrinker in source can run. Immutable.</summary>
internal sealed class ShrinkerReach
{
    private readonly ILookup<Location, ShrinkerPath> _paths;
    private readonly Dictionary<SyntaxTree, int[]> _starts;

    public ShrinkerReach(Activities activities, CancellationToken cancel)
    {
        _paths = Explore(activities, cancel).ToLookup(each => each.Place, each => each.Path);
        _starts = _paths.Select(paths => paths.Key).GroupBy(place => place.SourceTree!)
            .ToDictionary(file => file.Key, file => file.Select(place => place.SourceSpan.Start).OrderBy(start => start).ToArray());
    }

    /// <param name="place">A call, or the expression of a lock statement.</param>
    public IEnumerable<ShrinkerPath> PathsTo(SyntaxNode place) => _paths[place.GetLocation()];

    public bool ReachesInto(SyntaxNode code) => _starts.TryGetValue(code.SyntaxTree, out int[]? starts) && code.Span.HoldsAny(starts);

    private static ShrinkerPath Continue(ShrinkerPath path, Situation situation)
    {
        if (situation.Held.LastOrDefault(held => held.Tried is not null) is { } won)
            path = path with { Tried = won.Tried };
        if (situation.OwnMask is not { } own || path.Tested == Restriction.NoFs)
            return path;
        long always = own.Set.Intersect(MaskBits.Domain).Members().Aggregate(MaskBits.Domain.Max, (all, mask) => all & mask);
        return MaskBits.Protecting(always) is var tested and not Restriction.None ? path with { Tested = tested } : path;
    }

    /// <summary>Work that is dropped waits for its locks without holding reclaim up.</summary>
    private static bool HoldsReclaimUp(Hop hop) => !hop.IsLeftBehind && !(hop.Target.IsAsync && hop.Waiting == Waiting.Dropped);

    private static IEnumerable<(Location Place, ShrinkerPath Path)> Explore(Activities activities, CancellationToken cancel)
    {
        Hops hops = new(activities, cancel);
        HashSet<(IMethodSymbol, KnownArguments, ShrinkerPath)> seen = [];
        Queue<(IMethodSymbol Method, KnownArguments Arguments, ShrinkerPath Path)> pending = new(Roots(activities.Analysis, cancel));
        while (pending.Count > 0)
        {
            cancel.ThrowIfCancellationRequested();
            (IMethodSymbol method, KnownArguments arguments, ShrinkerPath outer) = pending.Dequeue();

            // Which shrinker it is changes nothing but the message.
            if (!seen.Add((method, arguments, outer with { Shrinker = "" })))
                continue;
            foreach (CallEvent call in activities.Of(method, arguments, cancel).SelectMany(activity => activity.Events))
            {
                foreach (Situation situation in call.Situations)
                {
                    yield return (call.At, Continue(outer, situation));
                    foreach (Hop hop in call.IsHalf ? [] : hops.From(call, situation).Where(HoldsReclaimUp))
                        pending.Enqueue((hop.Target, hop.Situation.Arguments, Continue(outer, hop.Situation)));
                }
            }
        }
    }

    private static IEnumerable<(IMethodSymbol, KnownArguments, ShrinkerPath)> Roots(ScopeAnalysis analysis, CancellationToken cancel) =>
        from contract in analysis.Table.Uses(Pairs.LibraryUse.Shrinkers) ? TypeNames.Resolve(analysis.Sources.Compilation, "GfpScopes.IShrinker") : []
        from shrink in contract.GetMembers("Shrink").OfType<IMethodSymbol>()
        from type in analysis.Dispatch.SubtypesOf(contract)
        let method = Dispatch.Implementation(type, shrink)
        where method is { IsAbstract: false } && !(type.IsAbstract && analysis.Dispatch.SubtypesOf(type).Skip(1).Any())
        let getter = contract.GetMembers("Needs").OfType<IPropertySymbol>().FirstOrDefault()?.GetMethod
        let property = getter is null ? null : Dispatch.Implementation(type, getter)?.AssociatedSymbol
        let needs = property is null ? null : analysis.Masks.OfExactly(property, cancel)
        select (method, KnownArguments.None, new ShrinkerPath(type.Name, Restriction.None, MaskBits.Protecting(needs ?? 0)));
}
