using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>The ways into reclaim that one compilation has, worked out for each kind of scope when it is first asked about.</summary>
/// <param name="activities">What each body does.</param>
/// <param name="words">The names of masks, and of the methods that say that they allocate.</param>
internal sealed class ReclaimPaths(Activities activities, string[] words)
{
    private readonly object _gate = new();
    private readonly ConcurrentDictionary<Restriction, (Renters Renters, ReclaimSearch Search)> _levels = new();
    private readonly ConcurrentDictionary<(ISymbol?, Restriction), bool> _starved = new();

    public Renters RentersWithout(Restriction scope, CancellationToken cancel) => Of(scope, cancel).Renters;

    /// <summary>A search that binds no callee which is known not to allocate.</summary>
    public ReclaimSearch SearchWithout(Restriction scope, CancellationToken cancel) => Of(scope, cancel).Search;

    /// <summary>
    /// Whether some rent now gets past a scope, and none would if every section under this lock had one.
    /// A shrinker that the scope keeps out would then never run.
    /// </summary>
    public bool IsEveryRentUnder(ISymbol locked, Restriction scope, CancellationToken cancel) =>
        !activities.Analysis.Facts.Pools.MayReclaimInBackground
        && _starved.GetOrAdd((locked, scope), _ => Decide(locked, scope, cancel));

    private bool Decide(ISymbol locked, Restriction scope, CancellationToken cancel)
    {
        Renters renters = RentersWithout(scope, cancel);
        HashSet<ISymbol> aliases = AliasesOf(locked, cancel);
        bool GetsScope(Held held) => held.Needs >= scope || (held.Holder is { } holder && aliases.Contains(holder));

        ReclaimSearch now = SearchWithout(scope, cancel);
        ReclaimSearch later = new(activities, scope) { MayAllocate = renters.MayHave, Skips = situation => situation.Held.Any(GetsScope) };
        Body[] starts = [.. Starts(renters, cancel)];
        bool Rents(ReclaimSearch search, Body start) =>
            search.From(start.Method!, KnownArguments.FullMasksFor(start.MaskParameters), cancel) is not null;
        return starts.Any(start => Rents(now, start)) && !starts.Any(start => Rents(later, start));
    }

    private HashSet<ISymbol> AliasesOf(ISymbol locked, CancellationToken cancel)
    {
        ScopeAnalysis analysis = activities.Analysis;
        List<ISymbol> behind = new Origins(analysis.Sources, cancel).Behind(locked);
        return new(new Spread(analysis.Sources, analysis.Dispatch, cancel).From(behind, []).Holders, SymbolEqualityComparer.Default);
    }

    /// <summary>The functions that code out of sight can run: those that are visible, and those that nothing here waits for.</summary>
    private IEnumerable<Body> Starts(Renters renters, CancellationToken cancel)
    {
        Hops hops = new(activities, cancel);
        IEnumerable<ISymbol> targets =
            from body in renters.Bodies
            from call in activities.Of(body, KnownArguments.None, cancel).Events
            from situation in call.Situations
            from hop in hops.From(call, situation)
            where !hop.IsLeftBehind && !(hop.Target.IsAsync && hop.Waiting is Waiting.Stored or Waiting.Dropped)
            select hop.Target;
        HashSet<ISymbol> called = new(targets, SymbolEqualityComparer.Default);
        return renters.Bodies.Where(body => body.Method is { } function
            && !activities.Analysis.Facts.Pools.IsShrinker(function)
            && (!called.Contains(function) || function.AndDeclarationsAbove().Any(each => each.IsVisibleOutside())));
    }

    private (Renters Renters, ReclaimSearch Search) Of(Restriction scope, CancellationToken cancel)
    {
        if (_levels.TryGetValue(scope, out (Renters, ReclaimSearch) known))
            return known;

        // Every thread needs the answer, so the others wait for one to find it.
        lock (_gate)
        {
            return _levels.GetOrAdd(scope, _ =>
            {
                Renters renters = new RenterSearch(activities, scope, cancel).Run(words);
                return (renters, new ReclaimSearch(activities, scope) { MayAllocate = renters.MayHave });
            });
        }
    }
}
