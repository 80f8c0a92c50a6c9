using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP202: a shrinker, or a method that one calls, waits for a lock that is not marked as reclaim's.</summary>
internal static class ShrinkerLockRule
{
    public static IEnumerable<Diagnostic> Report(Body body, BodyFacts facts, ShrinkerReach shrinkers)
    {
        (IOperation Lock, SyntaxNode At)[] waits =
        [
            .. body.LockStatements.Select(statement => (statement.LockedValue, statement.LockedValue.Syntax)),
            .. from open in facts.Sites
               where Blocks(open) && !CriticalSections.IsSignal(open, body.Member)
               let locked = LockOf(open)
               where locked is not null
               select (locked, open.Syntax),
        ];
        foreach ((IOperation locked, SyntaxNode at) in waits)
        {
            // A lock that only a local or a parameter names may be marked where it comes from.
            ISymbol? holder = CriticalSections.Holder(locked, body.Member);
            if ((holder is null && locked.Unwrap() is not IInstanceReferenceOperation) || Allocations.IsReclaimLock(holder) || Allocations.IsReclaimLock(locked.Unwrap().Type))
                continue;

            // It needs the strongest scope that any way there needs; where no scope helps, that is the strongest.
            ShrinkerPath? path = shrinkers.PathsTo(at).Where(each => holder is null || !holder.Is(each.Tried))
                .OrderByDescending(each => each.Level == Restriction.None).ThenByDescending(each => each.Level).FirstOrDefault();
            if (path is null)
                continue;
            Restriction level = path.Level;
            string? bit = level == Restriction.None ? null : level == Restriction.NoFs ? "Fs" : "Io";
            yield return Diagnostic.Create(
                Descriptors.UnmarkedShrinkerLock,
                at.GetLocation(),
                holder?.Locations.Where(place => place.IsInSource && body.Member.Sources.Owns(holder)).Take(1),
                bit is null ? null : ImmutableDictionary<string, string?>.Empty.Add(DiagnosticProperties.Level, bit),
                path.Shrinker,
                CriticalSections.Of(locked, at, body.Member).Name,
                bit is null ? "only try the lock, or wait only when the mask allows Fs or Io and mark it [ReclaimLock]" : $"mark it [ReclaimLock(Gfp.{bit})], or only try it");
        }
    }

    private static bool Blocks(Site site) => site.IsOpen
        && site.Pair.Has(PairOptions.Lock)
        && !site.Is(SiteTraits.NeverBlocks | SiteTraits.MayNotBlock | SiteTraits.Inlined)
        && !(site.Is(SiteTraits.Helper) && site.Is(SiteTraits.CanFail | SiteTraits.Captured));

    /// <summary>A helper that names its lock itself has the warning. One that is given the lock cannot see its mark.</summary>
    private static IOperation? LockOf(Site open)
    {
        if (!open.Is(SiteTraits.Helper))
            return open.Resource.Receiver;
        return open.Through.Variable() is { } given && given.Is(open.Resource.Holder) ? open.Through : null;
    }
}
