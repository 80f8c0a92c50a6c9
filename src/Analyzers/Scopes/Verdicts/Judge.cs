using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Turns what the paths showed into findings: at most one for each fault, and none where the pair is handed over.</summary>
internal sealed class Judge
{
    private const string InTest = "it is in a test, which fails if this happens";

    private readonly BodySites _sites;
    private readonly Observations _seen;
    private readonly Reachability _reach;
    private readonly Closers _closers;
    private readonly HandOvers _handOvers;
    private readonly HandOverChecks _checks;
    private readonly TokenFields _fields;
    private readonly Slips _slips;
    private readonly ILookup<Site, Site> _closesOf, _opensOf;
    private readonly ILookup<Site, Leak> _leaks;
    private readonly List<Finding> _findings = [];
    private readonly Dictionary<Site, string> _silences = [];
    private readonly HashSet<Site> _explained = [];

    public Judge(BodySites sites, Observations seen, Reachability reach)
    {
        (_sites, _seen, _reach) = (sites, seen, reach);
        _closers = new(sites);
        _handOvers = new(sites, _closers, reach);
        _checks = new(sites, seen, _closers, _handOvers);
        _fields = new(sites);
        _closesOf = seen.Matches.ToLookup(match => match.Open, match => match.Close);
        _opensOf = seen.Matches.ToLookup(match => match.Close, match => match.Open);
        _leaks = seen.Leaks.ToLookup(leak => leak.Entry.Site!);
        _slips = new(sites, seen);
    }

    /// <summary>The opens that are never closed, each with the close of another kind that was meant for it.</summary>
    public List<(Site Open, Site Close)> Mismatches { get; } = [];

    /// <summary>The halves that look faulty on some path, and why they get no finding.</summary>
    public ImmutableArray<Silence> Silences =>
        _silences.Where(each => !_explained.Contains(each.Key)).Select(each => new Silence(each.Key, each.Value)).ToImmutableArray();

    public ImmutableArray<Finding> Decide()
    {
        new CountedPairs(_seen, _reach, _handOvers).GiveUpOnThem();
        Site[] opens = [.. _sites.Sites.Where(site => site.IsOpen && _seen.Reached.Contains(site))];
        Array.ForEach(Array.FindAll(opens, open => !open.Pair.IsUndeclared), FindMismatches);
        foreach (Finding finding in _seen.Findings.Where(IsSure)
            .Where(IsBorneOut)
            .OrderBy(each => each.Fault)
            .ThenBy(each => each.Other?.Syntax.SpanStart))
            Add(finding);
        foreach (Site close in _sites.Sites.Where(site => !site.IsOpen))
            Add(FaultOfClose(close));
        foreach (Site open in opens)
        {
            if (_seen.FirstSuspensions.TryGetValue(open, out SyntaxNode? suspension))
                Add(new(Fault.HeldAcrossSuspension, open, _closesOf[open].FirstOrDefault(), suspension));
            Add(FaultAtExits(open));
        }

        HashSet<Site> faulty = [.. _findings.SelectMany(SitesOf)];
        foreach (Site open in opens.Where(open => !faulty.Contains(open)))
            Add(FaultOnException(open) ?? FaultOfHandOver(open));
        faulty.UnionWith(_findings.Select(finding => finding.Site));
        foreach (Site open in opens.Where(open => !faulty.Contains(open) && IsPlain(open, faulty)))
            Add(Suggest(open));
        foreach (Site birth in OwnedLocks.In(_sites).Where(site => _checks.IsNeverGivenUp(site.Resource)))
            _findings.Add(new(Fault.NeverClosed, birth));
        _findings.AddRange(UnawaitedGuards.In(_sites).Select(call => new Finding(Fault.NotAwaited, call)));
        return _findings.Where(finding => !IsRepeated(finding)).ToImmutableArray();
    }

    private IEnumerable<Site> SitesOf(Finding finding) =>
        _opensOf[finding.Site].Append(finding.Site).Append(finding.Other).OfType<Site>();

    /// <summary>An inner pair is overtaken only if it is this body that closes it.</summary>
    private static bool IsSure(Finding finding) => finding is not { Fault: Fault.OutOfOrder, Other.Resource: { } inner }
        || inner.Pair.IsReclaimScope
        || (!inner.IsUnknowable && !inner.IsClosedElsewhere && (inner.Closes.Count > 0 || finding.Other.Is(SiteTraits.ScopeObject)));

    /// <summary>A value that is overwritten in several branches has one fault, at the close that they share.</summary>
    private bool IsRepeated(Finding finding) => finding is { Site: { IsOpen: true, Pair.IsUndeclared: true }, Other: { } close }
        && _findings.Find(other => other.Other == close) != finding;

    /// <summary>Releasing null, or what may never have been taken, is often allowed.</summary>
    private bool IsBorneOut(Finding finding) => finding.Fault switch
    {
        _ when !finding.Site.Pair.IsUndeclared => true,
        Fault.ClosedTwice => true,
        Fault.TokenOverwritten => !finding.Site.Pair.Has(PairOptions.Optional) && WhyNeedNotClose(finding.Site) is null,
        _ => false,
    };

    private void Add(Finding? finding)
    {
        if (finding is null || finding.Site.Pair.IsSilent || IsExcused(finding.Site, finding.Site.Resource.UnknowableBecause))
            return;
        if (IsExcused(finding.Site, WouldFailItsTest(finding) ? InTest : null))
            return;
        if (finding.Fault == Fault.HeldAcrossSuspension || _explained.Add(finding.Site))
            _findings.Add(finding);
    }

    private bool WouldFailItsTest(Finding finding) =>
        finding.Fault is Fault.HeldBeforeHandOver or Fault.SkippedByCloser or Fault.MayNotBeOpen or Fault.HeldAcrossSuspension
        && IsInTest(finding.Site);

    private bool IsInTest(Site site) => !site.Pair.IsReclaimScope && _sites.Member.IsTest;

    private bool IsExcused(Site site, string? reason)
    {
        if (reason is not null && !site.Pair.IsSilent && !_silences.ContainsKey(site))
            _silences[site] = reason;
        return reason is not null;
    }

    /// <summary>An open that is never closed, after a close that had nothing else to close, is one fault: the wrong close.</summary>
    private void FindMismatches(Site open)
    {
        Leak[] leaks =
        [
            .. _leaks[open].Where(leak => !leak.Entry.Has(Marks.Overtaken | Marks.Stored))
                .Where(leak => leak.Exit == ExitKind.Return || open.Resource.Closes.Count == 0),
        ];
        bool leaksAnyway = leaks.Any(leak => leak.Entry.Suspect is null && leak.Exit == ExitKind.Return);
        foreach (Site close in leaks.Select(leak => leak.Entry.Suspect).OfType<Site>().Distinct())
        {
            if ((leaksAnyway && _opensOf[close].Any())
                || HandOvers.IsTrade(open, close)
                || open.Resource.IsUnknowable
                || open.Resource.IsClosedElsewhere)
                continue;
            Mismatches.Add((open, close));
            Add(new(close.Pair == open.Pair ? Fault.OtherToken : Fault.OtherKind, close, open));
        }
    }

    private Finding? FaultOfClose(Site close)
    {
        if (_seen.Blind.Contains(close) && _fields.FaultOfRestore(close) is { } fault)
            return new(fault, close);
        if (!_leaks.Contains(close) || _handOvers.IsHalfItself)
            return null;
        if (close.Pair.IsUndeclared)
        {
            Finding? twice = Slips.IsSecondClose(close, _reach) ? CloseWithoutOpen(close) : null;
            return twice is not null && WhyNeedNotClose(twice.Other!) is null ? twice : null;
        }

        if (CloseWithoutOpen(close) is not { } finding)
            return _checks.CheckClose(close);
        return IsExcused(close, _handOvers.WhyOpenOnEntry(close, isNeverMatched: !_opensOf[close].Any())) ? null : finding;
    }

    private Finding? CloseWithoutOpen(Site close)
    {
        if (_opensOf[close].FirstOrDefault() is { } matched)
            return new(Fault.MayNotBeOpen, close, matched);

        // Never matched: the caller's, unless this body opened it earlier and has closed it since.
        Site? open = close.Resource.Opens.LastOrDefault(each =>
            each.Syntax.SpanStart < close.Syntax.SpanStart && (_closesOf[each].Any() || each.Is(SiteTraits.CanFail)));
        bool staysClosed = _leaks[close].Any(leak => leak.Exit == ExitKind.Return)
            || (!close.Is(SiteTraits.OnlyOnFailure) && !_reach.LeadsToReopen(close));
        return open is not null && staysClosed && _reach.Leads(open, close)
            ? new(_closesOf[open].Any() ? Fault.ClosedTwice : Fault.MayNotBeOpen, close, open)
            : null;
    }

    private Finding? FaultAtExits(Site open)
    {
        if (_fields.IsNeverRestored(open))
            return new(open.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed : Fault.FieldNeverRestored, open);
        if (Leaks.First(_leaks[open].Where(each => each.Entry.Has(Marks.Retaken))) is { } retaken && !open.Resource.IsClosedElsewhere
            && !(open.Pair.IsUndeclared && open.Resource.Closes.Count > 0))
        {
            return new(Fault.OpenedAgainInFinally, open, open.Resource.Opens.Find(other => other != open), retaken.Witness);
        }

        bool isLenient = open.Pair.Has(PairOptions.Lenient);
        Leak? leak = Leaks.First(LeaksOf(open).Where(each => each.Exit == ExitKind.Return
            ? !(isLenient && each.Entry.Has(Marks.Interrupted))
            : each.Exit == ExitKind.Throw && !isLenient));
        if (leak is null && !(_seen.Repeated.Contains(open) && (!open.Pair.IsUndeclared || _slips.IsSkippedByJump(open))))
            return null;
        bool isForGood = open.Is(SiteTraits.Discarded) && !_seen.CanReturn && !_closesOf[open].Any();
        if (IsExcused(open, isForGood ? "the method never returns" : WhyNeedNotClose(open)))
            return null;

        SyntaxNode? jump = Jumps.Past(open, [.. _closesOf[open]], leak?.Witness) ?? JumpRoundHandOver(open);
        Fault fault = open.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed
            : open.Is(SiteTraits.Discarded) && open.Pair.Has(PairOptions.Strict) ? Fault.TokenDiscarded
            : leak is null && jump is null ? Fault.TokenOverwritten
            : open.Pair.Has(PairOptions.Optional) && open.Resource.Closes.Count > 0 ? Fault.LenientAtExit
            : Fault.OpenAtExit;
        return new(fault, open, MeantClose(open), jump ?? leak?.Witness);
    }

    private Finding? FaultOnException(Site open)
    {
        bool mindsCaught = open.Pair.Has(PairOptions.Caught) && !_slips.HasOnlyLastResort(open);
        Leak? caught = mindsCaught ? Leaks.Likeliest(LeaksOf(open).Where(IsSwallowed)) : null;
        if ((caught ?? Leaks.Likeliest(LeaksOf(open))) is not { } leak || !_closesOf[open].Any() || IsExcused(open, WhyNeedNotClose(open)))
            return null;
        bool isLenient = (open.Pair.Has(PairOptions.Lenient) && caught is null) || IsInTest(open);
        if (!open.Is(SiteTraits.ScopeObject))
            return new(isLenient ? Fault.LenientOnException : Fault.OpenOnException, open, MeantClose(open), leak.Witness);
        return IsExcused(open, IsInTest(open) ? InTest : null) ? null : new(Fault.NotDisposed, open, MeantClose(open), leak.Witness);

        static bool IsSwallowed(Leak leak) => leak.IsCaught || (leak.Exit == ExitKind.Return && leak.Entry.Has(Marks.Interrupted));
    }

    private Site? MeantClose(Site open) => open.Pair.IsUndeclared ? _slips.CloseOf(open) : _closesOf[open].FirstOrDefault();

    private Finding? FaultOfHandOver(Site open)
    {
        // What a using holds is handed to nobody.
        if (open.Resource.IsUnknowable || open.Pair.IsUndeclared || Neatness.IsUsed(open.Completion))
            return null;
        bool isStrictLock = open.Pair.Has(PairOptions.Lock) && !open.Pair.Has(PairOptions.Lenient);
        if (!isStrictLock || !_seen.Entrusted.TryGetValue(open, out Location? skippedAt))
            return _checks.Check(open, [.. LeaksOf(open)]);
        if (skippedAt is not null)
            return new(Fault.SkippedByCloser, open, null,
                skippedAt.SourceTree!.GetRoot(_sites.Cancel).FindNode(skippedAt.SourceSpan, getInnermostNodeForTie: true));

        // Nobody is left to wait for a lock that the method made, once the method has thrown.
        bool endsWithBody = open.Resource.Holder is ILocalSymbol local
            && _sites.Body.Declares(local)
            && LockObjects.IsMadeHere(local, _sites);
        return Leaks.Likeliest(LeaksOf(open)) is { } leak && _seen.CanReturn && !open.Resource.IsClosedElsewhere && !endsWithBody
            ? new(Fault.HeldBeforeHandOver, open, null, leak.Witness)
            : null;
    }

    private IEnumerable<Leak> LeaksOf(Site open) => _leaks[open]
        .Where(leak => !Mismatches.Exists(mismatch => mismatch.Close == leak.Entry.Suspect))
        .Where(leak => !leak.Entry.Has(Marks.Stored) || _fields.IsPrivateToBody(open))
        .Where(leak => !open.Pair.IsUndeclared || _slips.IsSlip(open, leak));

    /// <summary>Why it is not this body's job to close what the open opens, or null if it is.</summary>
    private string? WhyNeedNotClose(Site open)
    {
        if (open.Is(SiteTraits.Captured))
            return "other code has the means to close it";
        if (_handOvers.IsHalfItself)
            return "the method is itself declared as an open or a close";
        if (open.Pair.Has(PairOptions.AsyncLocal) && _sites.Body.IsAsync)
            return "an async method's change does not reach its caller";
        if (open.Is(SiteTraits.ScopeObject)
            || (open.Pair.Has(PairOptions.Strict) && open.Is(SiteTraits.HasToken) && open.Variable is not IFieldSymbol))
            return null;
        if (open.Resource.IsClosedElsewhere)
            return "a close through another name may be a close of this one";
        if (open.Resource.Evidence is { } evidence)
            return evidence.WhyNeedNotClose(open.Resource, _sites);

        // A helper that leaves a pair open by mistake has its own warning.
        bool isEntrusted = _seen.Entrusted.ContainsKey(open);
        bool closesHere = _closesOf[open].Any()
            || isEntrusted
            || (!open.Is(SiteTraits.DoesMore) && _reach.LeadsToClose(open));
        if (!closesHere)
            return "the method only opens it, and leaves the close to its caller";
        Leak[] returns = [.. LeaksOf(open).Where(leak => leak.Exit == ExitKind.Return)];
        return isEntrusted && (Array.Exists(returns, leak => IsBeforeHandOver(open, leak)) || JumpRoundHandOver(open) is not null)
            ? null
            : _handOvers.WhyLeftOpen(open, returns, isRepeated: _seen.Repeated.Contains(open) || (isEntrusted && !_seen.CanReturn));
    }

    /// <summary>Whether a return leaves before the object or delegate that would close is made.</summary>
    private bool IsBeforeHandOver(Site open, Leak leak) =>
        leak.Witness is { } exit && HandOversOf(open).Any(place => place.SpanStart > exit.Span.End);

    /// <summary>A <c>continue</c> that takes a loop back to the open before that object or delegate is made.</summary>
    private SyntaxNode? JumpRoundHandOver(Site open) =>
        _seen.Repeated.Contains(open) && HandOversOf(open).ToArray() is { Length: > 0 } places
            ? Jumps.Past(open.Syntax, [.. places, .. open.Resource.Closes.Select(close => close.Syntax)], null)
            : null;

    private IEnumerable<SyntaxNode> HandOversOf(Site open) =>
        from place in _sites.PossibleChanges
        where place.Value.Exists(change => change.Resource == open.Resource && change.Effect == Effect.Entrusts)
        select place.Key;

    /// <summary>Whether the pair is all in this body's own hands, so that a block could say the same.</summary>
    private bool IsPlain(Site open, HashSet<Site> faulty)
    {
        bool IsPlainClose(Site close) =>
            !close.Is(SiteTraits.Helper | SiteTraits.Inlined) && !_leaks.Contains(close) && !_opensOf[close].Any(faulty.Contains);

        bool isWrittenHere = !open.Is(SiteTraits.ScopeObject | SiteTraits.Helper | SiteTraits.Inlined | SiteTraits.Captured);
        bool isBalanced = !_leaks.Contains(open) && !_seen.Shared.Contains(open) && !_seen.Repeated.Contains(open);
        return isWrittenHere
            && isBalanced
            && !open.Pair.IsUndeclared
            && !open.Resource.IsClosedElsewhere
            && _closesOf[open].Any()
            && _closesOf[open].All(IsPlainClose);
    }

    /// <summary>A pair that has its finally already is pointed to the little that stands outside the try.</summary>
    private Finding Suggest(Site open)
    {
        Site close = _closesOf[open].First();
        return close.Operation.IsInFinally() && _seen.FarFetchedLeaks.TryGetValue(open, out SyntaxNode? thrower)
            ? new(Fault.LenientOnException, open, close, thrower)
            : new(Fault.HandWritten, open, close);
    }
}
