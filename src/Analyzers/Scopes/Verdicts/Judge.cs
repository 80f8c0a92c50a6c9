using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Turns what the paths showed into findings: at most one for each fault, and none where the pair is handed over.</summary>
internal sealed class Judge(BodySites sites, Observations seen, Reachability reach, HandOvers handOvers, TokenFields fields)
{
    private readonly List<Finding> _findings = [];
    private readonly ILookup<Site, Site> _closesOf = seen.Matches.ToLookup(match => match.Open, match => match.Close);
    private readonly ILookup<Site, Site> _opensOf = seen.Matches.ToLookup(match => match.Close, match => match.Open);
    private readonly ILookup<Site, Leak> _leaks = seen.Leaks.ToLookup(leak => leak.Entry.Site!);
    private readonly HashSet<Site> _explained = [], _mistaken = [];

    public ImmutableArray<Finding> Decide()
    {
        MarkCountedResources();
        Site[] opens = sites.Sites.Where(site => site.IsOpen && seen.Reached.Contains(site)).ToArray();
        foreach (Site open in opens)
            JudgeMode(open);
        foreach (Finding finding in seen.Findings.OrderBy(each => each.Fault).ThenBy(each => each.Other?.Syntax.SpanStart))
        {
            if (finding is not { Fault: Fault.OutOfOrder, Other.Resource: { } inner } || inner.Pair.IsReclaimScope || (!inner.IsUnknowable && !inner.IsClosedElsewhere && inner.Closes.Count > 0))
                Add(finding);
        }

        foreach (Site close in sites.Sites.Where(site => !site.IsOpen))
            Add(JudgeClose(close));
        foreach (Site open in opens)
        {
            if (seen.FirstSuspensions.TryGetValue(open, out SyntaxNode? suspension))
                Add(new(Fault.HeldAcrossSuspension, open, _closesOf[open].FirstOrDefault(), suspension));
            Add(JudgeExits(open));
        }

        HashSet<Site> faulty = [.. _findings.SelectMany(finding => _opensOf[finding.Site].Append(finding.Site).Append(finding.Other)).OfType<Site>()];
        foreach (Site open in opens.Where(open => !faulty.Contains(open)))
            Add(JudgeExceptions(open));
        faulty.UnionWith(_findings.Select(finding => finding.Site));
        foreach (Site open in opens.Where(open => !faulty.Contains(open) && IsPlain(open, faulty)))
            Add(Suggest(open));
        return _findings.ToImmutableArray();
    }

    private static Leak? First(IEnumerable<Leak> leaks) => leaks.OrderBy(leak => leak.Witness?.SpanStart ?? int.MaxValue).Cast<Leak?>().FirstOrDefault();

    /// <summary>What stands above the open, as an enclosing <c>using</c> does, is blamed last: it only adds to an earlier throw.</summary>
    private static Leak? Likeliest(IEnumerable<Leak> leaks) => leaks
        .OrderByDescending(leak => leak.Entry.Risk)
        .ThenBy(leak => leak.Witness?.SpanStart < leak.Entry.Site!.Syntax.SpanStart)
        .ThenBy(leak => leak.Witness?.SpanStart ?? int.MaxValue)
        .Cast<Leak?>().FirstOrDefault();

    /// <summary>A pair that has its finally already is pointed to the little that stands outside the try.</summary>
    private Finding Suggest(Site open)
    {
        Site close = _closesOf[open].First();
        return close.Operation.IsInFinally() && seen.FarFetchedLeaks.TryGetValue(open, out SyntaxNode? thrower)
            ? new(Fault.LenientOnException, open, close, thrower)
            : new(Fault.HandWritten, open, close);
    }

    private void Add(Finding? finding)
    {
        if (finding is null || finding.Site.Resource.IsUnknowable || finding.Site.Pair.IsSilent)
            return;
        if (finding.Fault == Fault.HeldAcrossSuspension || _explained.Add(finding.Site))
            _findings.Add(finding);
    }

    /// <summary>A loop that only takes, or only releases, deals with many at once.</summary>
    private void MarkCountedResources()
    {
        foreach (Site open in seen.Repeated.Where(open => !open.Pair.Has(PairOptions.Strict) && !open.Is(SiteTraits.ScopeObject)))
            open.Resource.IsUnknowable |= open.Is(SiteTraits.Inlined) || !reach.IsClosedInSameTurn(open);
        foreach (Site close in _leaks.Select(leaks => leaks.Key).Where(site => !site.IsOpen))
        {
            close.Resource.IsUnknowable |= close.Operation.AncestorsInFunction().OfType<ILoopOperation>().FirstOrDefault() is { } loop
                && !close.Resource.Opens.Exists(open => loop.Syntax.Span.Contains(open.Syntax.Span)) && reach.Repeats(close);
        }

        foreach (Resource resource in _leaks.Select(leaks => leaks.Key).Concat(seen.Repeated).Select(site => site.Resource).Distinct())
            resource.IsUnknowable |= handOvers.StartsOpen(resource) || HandOvers.IsTrackedInField(resource);
    }

    /// <summary>An open that is never closed, after a close that had nothing else to close, is one fault: the wrong close.</summary>
    private void JudgeMode(Site open)
    {
        Leak[] leaks = _leaks[open].Where(leak => !leak.Entry.Has(Marks.Overtaken | Marks.Stored) && (leak.Exit == ExitKind.Return || open.Resource.Closes.Count == 0)).ToArray();
        foreach (Site close in leaks.Select(leak => leak.Entry.Suspect).OfType<Site>().Distinct())
        {
            if (_opensOf[close].Any() && leaks.Any(leak => leak.Entry.Suspect is null && leak.Exit == ExitKind.Return))
                continue;
            if (!HandOvers.IsTrade(open, close) && !open.Resource.IsUnknowable && !open.Resource.IsClosedElsewhere)
            {
                seen.Matches.Add((open, close));
                _mistaken.Add(close);
                Add(new(close.Pair == open.Pair ? Fault.OtherToken : Fault.OtherKind, close, open));
            }
        }
    }

    private Finding? JudgeClose(Site close)
    {
        if (seen.Blind.Contains(close) && fields.JudgeRestore(close) is { } fault)
            return new(fault, close);
        if (!_leaks.Contains(close) || handOvers.IsHalfItself || handOvers.IsInherited(close.Resource))
            return null;
        if (_opensOf[close].FirstOrDefault() is { } matched)
            return new(Fault.MayNotBeOpen, close, matched);

        // Never matched: the caller's, unless this body opened it earlier and has closed it since.
        Site? open = close.Resource.Opens.LastOrDefault(each => each.Syntax.SpanStart < close.Syntax.SpanStart && (_closesOf[each].Any() || each.Is(SiteTraits.CanFail)));
        return open is not null && (_leaks[close].Any(leak => leak.Exit == ExitKind.Return) || !reach.LeadsToReopen(close)) && reach.Leads(open, close)
            ? new(_closesOf[open].Any() ? Fault.ClosedTwice : Fault.MayNotBeOpen, close, open)
            : null;
    }

    private Finding? JudgeExits(Site open)
    {
        if (fields.IsNeverRestored(open))
            return new(open.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed : Fault.FieldNeverRestored, open);
        if (First(_leaks[open].Where(leak => leak.Entry.Has(Marks.Retaken))) is { } retaken && !open.Resource.IsClosedElsewhere)
            return new(Fault.OpenedAgainInFinally, open, open.Resource.Opens.Find(other => other != open), retaken.Witness);

        bool isLenient = open.Pair.Has(PairOptions.Lenient);
        Leak? leak = First(Leaks(open).Where(each => each.Exit == ExitKind.Return ? !(isLenient && each.Entry.Has(Marks.Interrupted)) : each.Exit == ExitKind.Throw && !isLenient));
        if ((leak is null && !seen.Repeated.Contains(open)) || !MustClose(open) || (open.Is(SiteTraits.Discarded) && !seen.CanReturn && !_closesOf[open].Any()))
            return null;
        if (IsHandedOver(open))
            return null;

        SyntaxNode? jump = Jumps.Past(open, _closesOf[open].ToArray(), leak?.Witness);
        Fault fault = open.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed
            : open.Is(SiteTraits.Discarded) && open.Pair.Has(PairOptions.Strict) ? Fault.TokenDiscarded
            : leak is null && jump is null ? Fault.TokenOverwritten : Fault.OpenAtExit;
        return new(fault, open, _closesOf[open].FirstOrDefault(), jump ?? leak?.Witness);
    }

    private Finding? JudgeExceptions(Site open)
    {
        if (Likeliest(Leaks(open)) is not { } leak || !_closesOf[open].Any() || !MustClose(open) || IsHandedOver(open))
            return null;
        Fault fault = open.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed : open.Pair.Has(PairOptions.Lenient) ? Fault.LenientOnException : Fault.OpenOnException;
        return new(fault, open, _closesOf[open].First(), leak.Witness);
    }

    private bool IsHandedOver(Site open) => handOvers.IsHandedOver(open, Leaks(open), seen.Repeated.Contains(open));

    private IEnumerable<Leak> Leaks(Site open) =>
        _leaks[open].Where(leak => (leak.Entry.Suspect is not { } suspect || !_mistaken.Contains(suspect)) && (!leak.Entry.Has(Marks.Stored) || fields.IsPrivateToBody(open)));

    /// <summary>Whether this body, rather than its caller or a lambda, has the job of closing what the open opens.</summary>
    private bool MustClose(Site open)
    {
        if (open.Is(SiteTraits.Captured) || handOvers.IsHalfItself || (open.Pair.Has(PairOptions.AsyncLocal) && sites.Body.IsAsync))
            return false;
        if (open.Is(SiteTraits.ScopeObject) || (open.Pair.Has(PairOptions.Strict) && open.Is(SiteTraits.HasToken) && open.Variable is not IFieldSymbol))
            return true;
        return !open.Resource.IsClosedElsewhere && (_closesOf[open].Any() || reach.LeadsToClose(open));
    }

    /// <summary>Whether the pair is all in this body's own hands, so that a block could say the same.</summary>
    private bool IsPlain(Site open, HashSet<Site> faulty) =>
        !open.Is(SiteTraits.ScopeObject | SiteTraits.Wrapper | SiteTraits.Inlined | SiteTraits.Captured) && !open.Resource.IsClosedElsewhere
        && !_leaks.Contains(open) && !seen.Shared.Contains(open) && !seen.Repeated.Contains(open) && _closesOf[open].Any()
        && _closesOf[open].All(close => !close.Is(SiteTraits.Wrapper | SiteTraits.Inlined) && !_leaks.Contains(close) && !_opensOf[close].Any(faulty.Contains));
}
