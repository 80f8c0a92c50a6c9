using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Tells what would follow from giving a lock a <c>[ReclaimLock]</c>.</summary>
/// <param name="activities">What each body does.</param>
/// <param name="paths">The ways into reclaim.</param>
/// <param name="locked">The lock's field or property.</param>
/// <param name="scope">The scope that the mark would ask for.</param>
/// <param name="cancel">Stops the searches.</param>
internal sealed class MarkPreview(Activities activities, ReclaimPaths paths, ISymbol locked, Restriction scope, CancellationToken cancel)
{
    private readonly ChainedLocks _locks = new ChainedLockSearch(activities, cancel).Assuming(locked, scope);

    /// <summary>The calls that would need a scope.</summary>
    public IEnumerable<Location> Faults =>
        LockedRents.Without(scope, activities, paths, cancel).Where(rent => _locks.LinkOf(rent.Held) is not null).Select(rent => rent.Call);

    /// <summary>
    /// Whether some rent now gets past the scope and none would then, so that a shrinker which it keeps out would
    /// never run.
    /// </summary>
    public bool CoversEveryRent()
    {
        if (activities.Analysis.Facts.Pools.MayReclaimInBackground)
            return false;
        Renters renters = paths.RentersWithout(scope, cancel);
        ReclaimSearch now = paths.SearchWithout(scope, cancel);
        ReclaimSearch later = new(activities, scope)
        {
            MayAllocate = renters.MayHave,
            Skips = situation => situation.Held.Any(held => _locks.NeededUnder(held) >= scope),
        };
        Body[] starts = [.. Starts(renters)];
        bool Rents(ReclaimSearch search, Body start) =>
            search.From(start.Method!, KnownArguments.FullMasksFor(start.MaskParameters), cancel) is not null;
        return starts.Any(start => Rents(now, start)) && !starts.Any(start => Rents(later, start));
    }

    /// <summary>The functions that code out of sight can run: those that are visible, and those that nothing here waits for.</summary>
    private IEnumerable<Body> Starts(Renters renters)
    {
        Hops hops = new(activities, cancel);
        IEnumerable<ISymbol> targets =
            from body in renters.Bodies
            from call in activities.Of(body, KnownArguments.None, cancel).Events
            from situation in call.Situations
            from hop in hops.From(call.When(isWaitedFor: true), situation)
            where !hop.IsLeftBehind && (!hop.Target.IsAsync || hop.IsWaitedFor)
            select hop.Target;
        HashSet<ISymbol> called = new(targets, SymbolEqualityComparer.Default);
        return renters.Bodies.Where(body => body.Method is { } function
            && !activities.Analysis.Facts.Pools.IsShrinker(function)
            && (!called.Contains(function) || function.AndDeclarationsAbove().Any(each => each.IsVisibleOutside())));
    }
}
