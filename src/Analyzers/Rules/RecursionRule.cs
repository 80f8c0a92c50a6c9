using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP201: a call, made under a lock that reclaim takes, that can enter reclaim.</summary>
internal sealed class RecursionRule(Activities activities, ReclaimPaths paths)
{
    public IEnumerable<Diagnostic> Report(Body body, Lazy<Entrance[]> entrances, CancellationToken cancel)
    {
        // Reclaim never recurses: a rent made by a shrinker starts none.
        if (activities.Analysis.Facts.Pools.IsShrinker(body.Owner))
            return [];

        // Callers are costly to read, and can only excuse a fault or pass the mask that makes one.
        Entrance worst = Entrance.Bare with { Arguments = KnownArguments.FullMasksFor(body.MaskParameters) };
        if (!Report(body, Entrance.Bare, cancel).Any() && !(body.MaskParameters.Any() && Report(body, worst, cancel).Any()))
            return [];
        return entrances.Value.Where(entrance => !entrance.MayBeSafe).SelectMany(entrance => Report(body, entrance, cancel));
    }

    private static Held? Strongest(Situation situation) =>
        situation.Held.Where(held => held.Needs != Restriction.None).OrderByDescending(held => held.Needs).FirstOrDefault();

    private IEnumerable<Diagnostic> Report(Body body, Entrance entrance, CancellationToken cancel) =>
        from call in activities.Of(body, entrance.Arguments, cancel).Events
        from found in call.Situations.SelectMany(situation => Chains(call, situation, entrance, cancel)).Take(1)
        let scope = found.Held.Needs
        let report = MaskRules.About(Descriptors.ReclaimUnderLock, call.At, scope, found.Held) with { Hops = found.Chain.Rest }
        select report.Saying(body.Owner.DisplayName(), found.Held.Name, found.Chain.ToString(), MaskRules.NameOf(scope));

    private IEnumerable<(Held Held, Chain Chain)> Chains(CallEvent call, Situation situation, Entrance entrance, CancellationToken cancel)
    {
        Held? Uncovered(Situation each) => Strongest(each) is { } held && entrance.Cover.Maybe < held.Needs ? held : null;

        if (Uncovered(situation) is { } own && paths.SearchWithout(own.Needs, cancel).Allocates(call, situation))
            yield return (own, new(call.Name, call.At, null));
        foreach (Hop hop in new Hops(activities, cancel).From(call, situation))
        {
            if (Uncovered(hop.Situation) is { } held && paths.SearchWithout(held.Needs, cancel).From(call, hop, cancel) is { } chain)
                yield return (held, chain);
        }
    }
}
