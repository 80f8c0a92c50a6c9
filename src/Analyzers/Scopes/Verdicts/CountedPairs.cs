using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the resources of which the code does not tell how often they are open.</summary>
internal sealed class CountedPairs(Observations seen, Reachability reach, HandOvers handOvers)
{
    public void GiveUpOnThem()
    {
        Site[] unbalanced = [.. seen.Leaks.Select(leak => leak.Entry.Site!).Concat(seen.Repeated).Distinct()];
        foreach (Site open in seen.Repeated.Where(TakesMany))
            open.Resource.GiveUp("a loop opens many at once");
        foreach (Site close in unbalanced.Where(site => !site.IsOpen && ReleasesMany(site)))
            close.Resource.GiveUp("a loop closes many at once");
        IEnumerable<Resource> resources = unbalanced.Select(site => site.Resource).Distinct();
        foreach (Resource resource in resources.Where(each => each.Opens.Count > 0 && !each.IsUnknowable))
        {
            resource.GiveUp(handOvers.WhyStartsOpen(resource));
            resource.GiveUp(Conditions.IsTrackedInField(resource) ? "a field records whether it is open" : null);
        }
    }

    private static SyntaxNode? LoopAround(Site site) =>
        site.Operation.AncestorsInFunction().OfType<ILoopOperation>().FirstOrDefault()?.Syntax;

    private bool TakesMany(Site open)
    {
        if (open.Pair.Has(PairOptions.Strict | PairOptions.Owned) || open.Is(SiteTraits.ScopeObject))
            return false;
        if (open.Is(SiteTraits.Inlined))
            return true;

        // If every close belongs to an open of the same turn, nothing is left to close the rest.
        bool IsSpokenFor(Site close) => LoopAround(open)?.Contains(close.Syntax) == true
            && close.Syntax.SpanStart < open.Syntax.SpanStart
            && open.Resource.Opens.Exists(other => other.Syntax.SpanStart < close.Syntax.SpanStart && LoopAround(other) == LoopAround(open))
            && seen.Matches.All(match => match.Close != close || match.Open != open);
        bool isForgotten = open.Resource.Closes.Count > 0 && open.Resource.Closes.TrueForAll(IsSpokenFor);
        return !isForgotten && !reach.IsClosedInSameTurn(open) && !seen.Entrusted.ContainsKey(open);
    }

    private bool ReleasesMany(Site close) => LoopAround(close) is { } loop
        && !close.Resource.Opens.Exists(open => loop.Span.Contains(open.Syntax.Span))
        && reach.Repeats(close);
}
