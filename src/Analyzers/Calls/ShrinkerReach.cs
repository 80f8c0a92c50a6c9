using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>How reclaim gets to a place in the code.</summary>
/// <param name="Shrinker">The name of the shrinker that leads there.</param>
/// <param name="Needs">The scope that keeps the shrinker from running at all; null if the code does not tell.</param>
internal sealed record ShrinkerPath(string Shrinker, Restriction? Needs)
{
    /// <summary>The scope that keeps reclaim from getting there, going by tests of the mask.</summary>
    public Restriction Tested { get; init; }

    /// <summary>A thread's lock that was won by trying on the way, and that it can enter again without waiting.</summary>
    public ISymbol? Tried { get; init; }

    /// <summary>Whether a test of the mask was passed on or left to a method, so that what it guards is not known.</summary>
    public bool MayBeTested { get; init; }

    /// <summary>The type of <c>this</c> there, while that is still the shrinker.</summary>
    public INamedTypeSymbol? Self { get; init; }

    /// <summary>The calls that lead there, the last one first.</summary>
    public Chain? Way { get; init; }

    public Restriction Level => Tested != Restriction.None ? Tested : Needs ?? Restriction.None;

    /// <summary>Whether the code shows that reclaim gets there in spite of a scope.</summary>
    public bool GetsPast(Restriction scope) =>
        !MayBeTested && Needs is { } needs && (needs == Restriction.None || needs > scope)
            && (Tested == Restriction.None || Tested > scope);
}

/// <summary>Every call and every lock statement that a shrinker in source can run. Immutable.</summary>
internal sealed class ShrinkerReach
{
    private readonly ILookup<Location, ShrinkerPath> _paths;
    private readonly Places _places;

    public ShrinkerReach(Activities activities, CancellationToken cancel)
    {
        _paths = Explore(activities, cancel).ToLookup(each => each.Place, each => each.Path);
        _places = new(_paths.Select(paths => paths.Key));
    }

    /// <param name="place">A call, or the expression of a lock statement.</param>
    public IEnumerable<ShrinkerPath> PathsTo(SyntaxNode place) => _paths[place.GetLocation()];

    public bool ReachesInto(SyntaxNode code) => _places.IsAnyIn(code);

    private static ShrinkerPath Continue(ShrinkerPath path, Situation situation)
    {
        if (situation.Held.LastOrDefault(held => held.Tried is not null) is { } won)
            path = path with { Tried = won.Tried };
        if (situation.OwnMask is not { } own || path.Tested == Restriction.NoFs)
            return path;
        long always = own.Set.Intersect(MaskBits.Domain).Members().Aggregate(MaskBits.Domain.Max, (all, mask) => all & mask);
        return MaskBits.Protecting(always) is var tested and not Restriction.None ? path with { Tested = tested } : path;
    }

    /// <summary>Null for another type's override: shrinkers that share a base class each run their own.</summary>
    private static ShrinkerPath? Enter(ShrinkerPath outer, CallEvent call, Hop hop)
    {
        INamedTypeSymbol? self = call.IsOnThis && call.Targets.Any(hop.Target.Is) ? outer.Self : null;
        if (self?.AndSupertypes().Any(type => type.OriginalDefinition.Is(hop.Target.ContainingType)) == false)
            return null;
        return Continue(outer, hop.Situation) with
        {
            Way = new(hop.Target.DisplayName(), call.At, outer.Way),
            Self = self,
            MayBeTested = outer.MayBeTested || call.PassesMaskTest,
        };
    }

    /// <summary>Work that is dropped waits for its locks without holding reclaim up.</summary>
    private static bool HoldsReclaimUp(Hop hop) =>
        !hop.IsLeftBehind && !(hop.Target.IsAsync && (hop.Waiting == Waiting.Dropped || hop.Target.ReturnsVoid));

    private static IEnumerable<(Location Place, ShrinkerPath Path)> Explore(Activities activities, CancellationToken cancel)
    {
        Hops hops = new(activities, cancel);
        HashSet<(IMethodSymbol, KnownArguments, ShrinkerPath)> seen = [];
        Queue<(IMethodSymbol Method, KnownArguments Arguments, ShrinkerPath Path)> pending =
            new(Roots(activities.Analysis, cancel).Select(root => (root.Method, KnownArguments.None, root.Path)));
        while (pending.Count > 0)
        {
            cancel.ThrowIfCancellationRequested();
            (IMethodSymbol method, KnownArguments arguments, ShrinkerPath outer) = pending.Dequeue();

            // Which shrinker it is, and by which calls, changes nothing but the message.
            if (!seen.Add((method, arguments, outer with { Shrinker = "", Way = null })))
                continue;
            foreach (CallEvent call in activities.Of(method, arguments, cancel).SelectMany(activity => activity.Events))
            {
                outer = call.TestsMask ? outer with { MayBeTested = true } : outer;
                foreach (Situation situation in call.Situations)
                {
                    yield return (call.At, Continue(outer, situation));
                    if (call.IsHalf || call.TakesWrappedLock)
                        continue;
                    foreach (Hop hop in hops.From(call.When(isWaitedFor: true), situation).Where(HoldsReclaimUp))
                    {
                        if (Enter(outer, call, hop) is { } inner)
                            pending.Enqueue((hop.Target, hop.Situation.Arguments, inner));
                    }
                }
            }
        }
    }

    private static IEnumerable<(IMethodSymbol Method, ShrinkerPath Path)> Roots(ScopeAnalysis analysis, CancellationToken cancel)
    {
        IEnumerable<(IMethodSymbol, ShrinkerPath)> types =
            from name in analysis.Table.Uses(LibraryUse.Shrinkers) ? Allocations.ShrinkerInterfaces : []
            from contract in TypeNames.Resolve(analysis.Sources.Compilation, name)
            from shrink in contract.GetMembers().OfType<IMethodSymbol>().Where(Allocations.IsShrink)
            from type in analysis.Dispatch.SubtypesOf(contract)
            let method = Dispatch.Implementation(type, shrink)
            where method is { IsAbstract: false } && !(type.IsAbstract && analysis.Dispatch.SubtypesOf(type).Skip(1).Any())
            let getter = contract.GetMembers("Needs").OfType<IPropertySymbol>().FirstOrDefault()?.GetMethod
            let property = getter is null ? null : Dispatch.Implementation(type, getter)?.AssociatedSymbol
            select (method, PathFrom(type.Name, property is null ? null : analysis.Masks.OfExactly(property, cancel)) with { Self = type });
        return types.Concat(analysis.Facts.Pools.Shrinkers.Select(shrinker =>
            (shrinker.Function, PathFrom(shrinker.Name, analysis.Masks.Of(shrinker.Needs, cancel)))));
    }

    private static ShrinkerPath PathFrom(string shrinker, long? needs) =>
        new(shrinker, needs is { } bits ? MaskBits.Protecting(bits) : null);
}
