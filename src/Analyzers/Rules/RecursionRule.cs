using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Reclaim;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP201: a call, made under a lock that reclaim takes, that can enter reclaim.</summary>
internal static class RecursionRule
{
    public static IEnumerable<Diagnostic> Report(Body body, Lazy<Entrance[]> entrances, ScopeAnalysis analysis, ReclaimChains chains, CancellationToken cancel)
    {
        // Reclaim never recurses: a rent made by a shrinker starts none.
        if (Allocations.IsShrink(body.Owner) || !analysis.CallsOf(body, cancel).Any(call => call.Paths.Exists(path => Strongest(body, call, path) is not null)))
            yield break;
        foreach (Entrance entrance in entrances.Value.Where(each => !each.MayBeSafe))
        {
            foreach (CallFacts call in analysis.CallsOf(body, cancel, entrance.Arguments.For(body)))
            {
                foreach (CallPath path in call.Paths)
                {
                    if (Strongest(body, call, path) is { } held && entrance.Cover.Maybe < held.Needs && chains.From(call, path, held.Needs, cancel) is { } chain)
                    {
                        yield return MaskRules.Create(Descriptors.ReclaimUnderLock, call.Operation.Syntax, held.Needs, held, body.Owner.DisplayName(), held.Name, chain, MaskRules.NameOf(held.Needs));
                        break;
                    }
                }
            }
        }
    }

    private static Held? Strongest(Body body, CallFacts call, CallPath path) =>
        CriticalSections.At(body, call, path).Where(held => held.Needs != Restriction.None).OrderByDescending(held => held.Needs).FirstOrDefault();
}
