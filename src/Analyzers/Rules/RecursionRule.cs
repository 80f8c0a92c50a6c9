using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP201: a call, made under a lock that reclaim takes, that can enter reclaim.</summary>
internal sealed class RecursionRule(Activities activities)
{
    private readonly ReclaimSearch _search = new(activities);

    public IEnumerable<Diagnostic> Report(Body body, Lazy<Entrance[]> entrances, CancellationToken cancel)
    {
        Hops hops = new(activities, cancel);
        bool IsUnderLock(CallEvent call) => call.Situations.Any(situation =>
            Strongest(situation) is not null || (!call.Delegates.IsEmpty && hops.From(call, situation).Any(hop => Strongest(hop.Situation) is not null)));

        // Reclaim never recurses: a rent made by a shrinker starts none.
        if (Allocations.IsShrink(body.Owner) || !activities.Of(body, KnownArguments.None, cancel).Events.Any(IsUnderLock))
            return [];
        return
            from entrance in entrances.Value
            where !entrance.MayBeSafe
            from call in activities.Of(body, entrance.Arguments, cancel).Events
            from found in call.Situations.SelectMany(situation => Chains(call, situation, entrance, hops, cancel)).Take(1)
            let scope = found.Held.Needs
            select MaskRules.Create(
                Descriptors.ReclaimUnderLock, call.At, scope, found.Held, body.Owner.DisplayName(), found.Held.Name, found.Chain, MaskRules.NameOf(scope));
    }

    private static Held? Strongest(Situation situation) =>
        situation.Held.Where(held => held.Needs != Restriction.None).OrderByDescending(held => held.Needs).FirstOrDefault();

    private IEnumerable<(Held Held, string Chain)> Chains(CallEvent call, Situation situation, Entrance entrance, Hops hops, CancellationToken cancel)
    {
        Held? Uncovered(Situation each) => Strongest(each) is { } held && entrance.Cover.Maybe < held.Needs ? held : null;

        if (Uncovered(situation) is { } own && ReclaimSearch.Allocates(call, situation, own.Needs))
            yield return (own, call.Name);
        foreach (Hop hop in hops.From(call, situation))
        {
            if (Uncovered(hop.Situation) is { } held && _search.From(hop, held.Needs, cancel) is { } chain)
                yield return (held, chain);
        }
    }
}
