using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP201: a call that can enter reclaim, made under a lock that reclaim takes or can come to wait for.</summary>
internal sealed class RecursionRule
{
    private readonly Activities _activities;
    private readonly ReclaimPaths _paths;
    private readonly ChainedLocks _locks = ChainedLocks.None;

    /// <param name="activities">What each body does.</param>
    /// <param name="paths">The ways into reclaim.</param>
    /// <param name="lockNames">The names that can stand for a marked lock or a transaction.</param>
    /// <param name="cancel">Stops the search for chains of locks.</param>
    public RecursionRule(Activities activities, ReclaimPaths paths, IEnumerable<string> lockNames, CancellationToken cancel)
    {
        (_activities, _paths) = (activities, paths);
        LibraryFacts facts = activities.Analysis.Facts;
        if (facts.StrongestMark == Restriction.None)
            return;

        // Following every call under reclaim's locks is costly, and matters only if something rents under another lock.
        (Location Call, Held Held)[] rents = [.. LockedRents.Without(facts.StrongestMark, activities, paths, cancel)];
        if (rents.Any(rent => rent.Held.Needs < facts.StrongestMark))
        {
            IEnumerable<SyntaxNode> names = new Usages(activities.Analysis.Sources, cancel).Of(lockNames);
            _locks = new ChainedLockSearch(activities, cancel).From(names.Concat(facts.Locks.Mentions).Concat(facts.Transactions.Mentions));
        }

        Suspects = new(rents.Where(rent => _locks.NeededUnder(rent.Held) != Restriction.None).Select(rent => rent.Call));
    }

    /// <summary>Calls that may get the warning, though nothing in their own member may show that.</summary>
    public Places Suspects { get; } = new([]);

    public IEnumerable<Diagnostic> Report(Body body, Lazy<Entrance[]> entrances, CancellationToken cancel)
    {
        // Reclaim never recurses: a rent made by a shrinker starts none.
        if (_activities.Analysis.Facts.Pools.IsShrinker(body.Owner))
            return [];

        // Callers are costly to read, and can only excuse a fault or pass the mask that makes one.
        Entrance worst = Entrance.Bare with { Arguments = KnownArguments.FullMasksFor(body.MaskParameters) };
        if (!Report(body, Entrance.Bare, cancel).Any() && !(body.MaskParameters.Any() && Report(body, worst, cancel).Any()))
            return [];
        return entrances.Value.Where(entrance => !entrance.MayBeSafe).SelectMany(entrance => Report(body, entrance, cancel));
    }

    private IEnumerable<Diagnostic> Report(Body body, Entrance entrance, CancellationToken cancel) =>
        from call in _activities.Of(body, entrance.Arguments, cancel).Events
        from found in call.Situations
            .Select(situation => situation with { Cover = situation.Cover.And(entrance.CoverAt(call)) })
            .SelectMany(situation => Chains(call, situation, entrance, cancel))
            .Take(1)
        select Describe(body, call, found.Held, found.Chain);

    private Diagnostic Describe(Body body, CallEvent call, Held held, Chain chain)
    {
        Restriction scope = _locks.NeededUnder(held);
        LockLink? link = _locks.LinkOf(held);
        Chain? waits = link?.Waits?.Reversed();
        string taken = link is null ? $"'{held.Name}' too" : $"'{link.Root}', under which {waits!.ToString(", under which ")}";
        Report report = MaskRules.About(Descriptors.ReclaimUnderLock, call.At, scope, held) with
        {
            Hops = [.. chain.Places.Skip(1), .. waits?.Places ?? []],
        };
        return report.Saying(body.Owner.DisplayName(), held.Name, chain.ToString(), MaskRules.NameOf(scope), taken);
    }

    private IEnumerable<(Held Held, Chain Chain)> Chains(CallEvent call, Situation situation, Entrance entrance, CancellationToken cancel)
    {
        if (Uncovered(situation, entrance) is { } own && SearchUnder(own, cancel).Allocates(call, situation, cancel))
            yield return (own, new(call.Name, call.At, null));
        foreach (Hop hop in new Hops(_activities, cancel).UnderLocks(call, situation))
        {
            if (Uncovered(hop.Situation, entrance) is { } held && SearchUnder(held, cancel).From(call, hop, cancel) is { } chain)
                yield return (held, chain);
        }
    }

    private Held? Uncovered(Situation situation, Entrance entrance)
    {
        if (_locks.Strongest(situation) is not { } held)
            return null;

        // Of a scope that a caller only may have, the code does not tell how far it reaches.
        if (entrance.Cover.Maybe >= _locks.NeededUnder(held) && entrance.Cover.Sure < _locks.NeededUnder(held))
            return null;

        // A caller that holds reclaim's own lock has the warning, and the lock in here is no second fault.
        return _locks.LinkOf(held) is { } link && entrance.Held?.Needs >= link.Needs ? null : held;
    }

    private ReclaimSearch SearchUnder(Held held, CancellationToken cancel)
    {
        ReclaimSearch shared = _paths.SearchWithout(_locks.NeededUnder(held), cancel);
        return _locks.LinkOf(held) is not { } link ? shared : new(_activities, link.Needs)
        {
            MayAllocate = shared.MayAllocate,
            Skips = situation => situation.Dropped.Any(dropped => _locks.LinkOf(dropped) == link),
        };
    }
}
