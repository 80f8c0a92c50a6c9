using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Why reclaim can come to wait for a lock that it does not take itself.</summary>
/// <param name="Needs">The scope that allocations need under that lock.</param>
/// <param name="Root">The lock that reclaim does take.</param>
/// <param name="Waits">Each wait on the way from there, as in "Release waits for '_spill'", the last one first.</param>
internal sealed record LockLink(Restriction Needs, string Root, Chain? Waits);

/// <summary>The locks that are waited for under one that reclaim takes, so that their holders can hold reclaim up too.</summary>
internal sealed class ChainedLocks(IReadOnlyDictionary<ISymbol, LockLink> links)
{
    public static ChainedLocks None { get; } = new(ImmutableDictionary<ISymbol, LockLink>.Empty);

    /// <summary>Null unless a chain asks more of the lock than its own mark does.</summary>
    public LockLink? LinkOf(Held held) => held.Variables
        .Select(variable => links.TryGetValue(variable, out LockLink? link) ? link : null)
        .FirstOrDefault(link => link?.Needs > held.Needs);

    public Restriction NeededUnder(Held held) => LinkOf(held)?.Needs ?? held.Needs;

    /// <summary>The lock that needs the strongest scope, if any needs one. Of equals, it is the outermost that has a mark.</summary>
    public Held? Strongest(Situation situation) => situation.Held
        .Where(held => NeededUnder(held) != Restriction.None)
        .OrderByDescending(NeededUnder)
        .ThenByDescending(held => held.Needs)
        .FirstOrDefault();
}
