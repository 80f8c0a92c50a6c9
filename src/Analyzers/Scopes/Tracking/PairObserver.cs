using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Keeps each path's open pairs up to date, and notes what it sees.</summary>
/// <param name="sites">The body's halves.</param>
/// <param name="seen">Takes the notes.</param>
/// <param name="onlyGroup">If set, the pairs of all other groups are ignored.</param>
internal sealed class PairObserver(BodySites sites, Observations seen, int? onlyGroup) : IPathObserver<OpenSet>
{
    private readonly Closing _closing = new(sites, seen);
    private readonly bool _hasOtherPairs = sites.Sites.Exists(site => !site.Pair.IsReclaimScope && !site.Pair.IsSilent);

    public bool OnEvent(Node node, ref PathState<OpenSet> state)
    {
        OpenSet open = state.Own;
        switch (node.Payload)
        {
            case Site site when IsFollowed(site.Resource):
                seen.Reached.Add(site);
                if (site.IsOpen)
                {
                    OpenSet opened = Open(site, open, state.Knowledge, state.ThrownAt);
                    state = state with { Own = opened, Knowledge = state.Knowledge.ForgetFrom(Retention.UntilOpen) };
                }
                else if (!IsExcused(site, open))
                {
                    Value? token = node.Operands.Count == 0 ? null : node.Operands[0].Evaluate(state.Knowledge);
                    state.Own = _closing.Close(site, open, token);
                }

                break;
            case Disposed disposal when node.Operands[0].Evaluate(state.Knowledge).Token is Site created:
                state.Own = _closing.Dispose(created, disposal.Call, open);
                break;
            case Answered answer when IsFollowed(answer.Resource):
                return Assume(answer, ref state);
            case MayChange change when IsFollowed(change.Resource):
                Apply(change, ref state);
                break;
            case Probed probe:
                Probe(probe.Call, node, state);
                break;
            case FlowEvent.Passed or FlowEvent.Stored
                when node.Operands[0].Evaluate(state.Knowledge).Token is Site giver
                && !giver.Pair.Has(PairOptions.Owned):
                seen.Shared.Add(giver);
                Marks mark = node.Payload is FlowEvent.Stored ? Marks.Stored : Marks.Handed;
                state.Own = open.MarkAll(entry => giver.SharesTokenWith(entry.Site), mark);
                break;
            case FlowEvent.Suspended:
                Suspend(open, node.Syntax!);
                state.Own = open.MarkAll(entry =>
                    entry.Resource.Pair.IsReclaimScope
                        && (entry.Resource.Pair.Has(PairOptions.Thread) || node.Syntax is YieldStatementSyntax), Marks.LeftBehind);
                break;
            case FlowEvent.CaughtException:
                state.Own = open.MarkAll(entry => entry.IsOwn && !entry.Resource.Pair.IsSilent, Marks.Interrupted);
                break;
            case FlowEvent.CaughtThrow:
                state.Own = open.MarkAll(entry => entry.Resource.Pair.Has(PairOptions.Lenient), Marks.Interrupted);
                break;
        }

        return true;
    }

    public OpenSet OnThrow(OpenSet own, Risk risk) => own.After(risk, isFarFetched: risk == Risk.Unlikely && _hasOtherPairs);

    public void OnExit(Node exit, PathState<OpenSet> state)
    {
        var kind = (ExitKind)exit.Payload!;
        seen.CanReturn |= kind == ExitKind.Return;
        foreach (Entry entry in state.Own.Entries)
        {
            if (entry.Has(Marks.Borrowed | Marks.Handed | Marks.Lost | Marks.Unwound))
                continue;
            if (entry.IsFarFetched)
            {
                if (!seen.FarFetchedLeaks.ContainsKey(entry.Site!))
                    seen.FarFetchedLeaks[entry.Site!] = state.ThrownAt;
                continue;
            }

            seen.Leaks.Add(kind switch
            {
                _ when WasThrownPastCloses(entry, state.ThrownAt) =>
                    new(entry, ExitKind.Exception, state.ThrownAt) { IsCaught = kind == ExitKind.Return },
                ExitKind.Return =>
                    new(entry, kind, state.ReturnedAt ?? (entry.Has(Marks.Interrupted) ? BareReturns.InHandlerOf(state.ThrownAt) : null)),
                ExitKind.Rethrow when !entry.Has(Marks.Interrupted) => new(entry, ExitKind.Throw, state.ReturnedAt ?? state.ThrownAt),
                _ when (kind == ExitKind.Exception || entry.Has(Marks.Interrupted)) && IsPastCloses(entry, state.ThrownAt) =>
                    new(entry, ExitKind.Exception, state.ThrownEarlierAt ?? state.ThrownAt),
                _ => new(entry, kind, state.ThrownAt),
            });
        }
    }

    /// <summary>Whether a close finds nothing open only on a path that an unlikely exception has led to.</summary>
    private static bool IsExcused(Site close, OpenSet open) =>
        open.IsFarFetched && !close.Pair.IsReclaimScope && !open.Any(entry => entry.Resource.Group == close.Resource.Group);

    /// <summary>Whether a throw is in clean-up code below every close, so that an earlier one is what skipped them.</summary>
    private static bool IsPastCloses(Entry entry, SyntaxNode? thrownAt) =>
        thrownAt?.Ancestors().Any(outer => outer is FinallyClauseSyntax or CatchClauseSyntax) == true
        && entry.Resource.Closes.Count > 0 && entry.Resource.Closes.TrueForAll(close => close.Syntax.Span.End < thrownAt.SpanStart);

    /// <summary>
    /// Whether a caught exception is itself what skipped the close.
    /// If a close is still ahead of the handler, something else skips that one.
    /// </summary>
    private static bool WasThrownPastCloses(Entry entry, SyntaxNode? thrownAt)
    {
        if (!entry.Has(Marks.Interrupted)
            || thrownAt?.Ancestors()
                .OfType<TryStatementSyntax>()
                .FirstOrDefault(each => each.Catches.Count > 0 && each.Block.Contains(thrownAt)) is not { } attempt)
            return false;
        int start = entry.Site!.Syntax.SpanStart, end = attempt.Block.Span.End;
        int nextOpen = entry.Resource.Opens.Select(open => open.Syntax.SpanStart)
            .Where(position => position > end)
            .DefaultIfEmpty(int.MaxValue)
            .Min();
        int[] closes = entry.Resource.Closes.Select(close => close.Syntax.SpanStart)
            .Where(position => position > start && position < nextOpen)
            .ToArray();
        return closes.Length > 0 && (closes.Max() < end || attempt.Finally?.Span.Contains(closes.Max()) == true);
    }

    private static Restriction Strongest(IEnumerable<Entry> entries)
    {
        PairOptions open = entries.Aggregate(
            PairOptions.None, (all, entry) => all | entry.Resource.Pair.Options | (entry.Site?.Covers ?? 0));
        return (open & PairOptions.NoIo) != 0 ? Restriction.NoIo : (open & PairOptions.NoFs) != 0 ? Restriction.NoFs : Restriction.None;
    }

    private static bool Assume(Answered answer, ref PathState<OpenSet> state)
    {
        OpenSet open = state.Own;
        if (!answer.IsOpen)
        {
            state.Own = open.RemoveAll(entry => entry.Resource == answer.Resource && !entry.Has(Marks.Debt));
            return !open.Any(entry => entry.Resource == answer.Resource && (entry.IsSure || entry.IsFarFetched));
        }

        // A semaphore has no owner: that it is taken does not say by whom.
        if (answer.Resource.Pair.Has(PairOptions.Signal) || open.Any(entry => entry.Resource == answer.Resource && !entry.Has(Marks.Debt)))
            return true;
        state.Own = open.Push(new(answer.Resource, null, Marks.Borrowed));

        // A body that takes one mode or another asks which it took, not what its caller holds.
        return answer.Resource.Opens.Count == 0 || !answer.Resource.Pair.Has(PairOptions.Lock)
            || !open.Any(entry => entry.IsSure && entry.Resource.Group == answer.Resource.Group);
    }

    private static bool IsKeptInOwnField(Site site) =>
        site.Completion.Consumer() is ISimpleAssignmentOperation { Target: IFieldReferenceOperation target }
        && target.Instance is null or IInstanceReferenceOperation
        && target.Field.DeclaredAccessibility == Accessibility.Private;

    private bool IsFollowed(Resource resource) => onlyGroup is null || resource.Group == onlyGroup;

    private OpenSet Open(Site site, OpenSet open, Knowledge knowledge, SyntaxNode? thrownAt)
    {
        Resource resource = site.Resource;
        if (site.Pair.IsSilent)
            return open.RemoveAll(entry => entry.Site == site).Push(new(resource, site));
        if (site.Pair.Has(PairOptions.Value))
        {
            // With nothing saved, a second write may well put back a value that the author knows.
            int changed = open.Find(entry => entry.Resource == resource && entry.Site?.SavedAt == site.SavedAt);
            return changed < 0 ? open.Push(new(resource, site)) : site.SavedAt < 0 ? open.Mark(changed, Marks.Handed) : open;
        }

        // Taking back a lock that was dropped leaves it as the caller had it.
        int debt = open.Find(entry => entry.Resource == resource && entry.Has(Marks.Debt));
        if (debt >= 0 && !site.Is(SiteTraits.HasToken))
            return open.RemoveAt(debt)
                .RemoveAll(entry => entry.Resource == resource && entry.Has(Marks.Borrowed))
                .Push(new(resource, site, Marks.Borrowed, open[debt].Site));

        int same = open.Find(entry => entry.Site == site);
        if (same >= 0)
        {
            if (open[same].IsSure && WasThrownPastCloses(open[same], thrownAt))
                seen.Leaks.Add(new(open[same], ExitKind.Exception, thrownAt) { IsCaught = true });
            else if (open[same].IsSure && !open[same].Has(Marks.Stored))
                seen.Repeated.Add(site);
            else if (open[same].IsSure && site.Pair.Has(PairOptions.Strict) && IsKeptInOwnField(site))
                seen.Findings.Add(new(Fault.TokenOverwritten, site));
            return open.RemoveAt(same).Push(new(resource, site));
        }

        int overwritten = site.Slot is null
            ? -1
            : open.Find(entry => entry.IsSure && entry.Site!.Slot == site.Slot && !site.SharesTokenWith(entry.Site));
        if (overwritten >= 0 && open[overwritten] is { Site: { } earlier } lost && HasNoOtherHolder(earlier, lost, knowledge))
        {
            Fault fault = earlier.Is(SiteTraits.ScopeObject) ? Fault.NotDisposed : Fault.TokenOverwritten;
            seen.Findings.Add(new(fault, earlier, site, site.Syntax));
            open = open.Mark(overwritten, Marks.Lost);
        }

        int held = site.Is(SiteTraits.HasToken) ? -1 : open.Find(entry => entry.Resource == resource && entry.IsSure);
        return held >= 0 && site.Operation.IsInCleanUp() && !open[held].Site!.Operation.IsInCleanUp()
            ? open.Mark(held, Marks.Lost).Push(new(resource, site, Marks.Retaken))
            : open.Push(new(resource, site));
    }

    /// <summary>Whether overwriting the variable that an open stored its token in loses that token.</summary>
    private bool HasNoOtherHolder(Site site, Entry entry, Knowledge knowledge) =>
        !site.Is(SiteTraits.Captured)
        && !HasCopy(site, knowledge)
        && (!entry.Has(Marks.Stored) || site.Variable is IFieldSymbol { DeclaredAccessibility: Accessibility.Private });

    /// <summary>Whether another variable than the one that the open stored it in may hold its token.</summary>
    private bool HasCopy(Site site, Knowledge knowledge) =>
        knowledge.Holders(site) > 0 && sites.Member.UsesOf(site.Variable!).Any(use => !use.IsWritten() && use.StoredIn() is not null);

    private void Apply(MayChange change, ref PathState<OpenSet> state)
    {
        Resource resource = change.Resource;
        OpenSet open = state.Own;
        seen.Shared.UnionWith(resource.Opens);

        // Other code can restore a scope only if its flags have been stored.
        bool IsWithinReach(Entry entry) =>
            !resource.Pair.Has(PairOptions.Strict) || entry.Has(Marks.Stored) || !entry.Site!.Is(SiteTraits.HasToken);

        bool mayClose = (change.Effect & (Effect.Closes | Effect.Entrusts)) != 0;
        int index = mayClose ? open.Find(entry => entry.Resource == resource && entry.IsSure && IsWithinReach(entry)) : -1;
        bool entrusts = change.Effect == Effect.Entrusts || change.SkippedAt is not null;
        if (index >= 0 && entrusts && !open[index].Site!.Is(SiteTraits.ScopeObject))
            seen.Entrusted[open[index].Site!] = change.SkippedAt;
        open = open.Mark(index, Marks.Handed);
        if ((change.Effect & Effect.Opens) != 0 && !open.Any(entry => entry.Resource == resource && entry.Has(Marks.Borrowed)))
            open = open.RemoveAll(entry => entry.Resource == resource && entry.Has(Marks.Debt)).Push(new(resource, null, Marks.Borrowed));
        Knowledge kept = state.Knowledge.Forget(static (term, _) => term.CarriesToken && term.Stability != Stability.Own, 0);
        state = state with { Own = open, Knowledge = kept };
    }

    private void Suspend(OpenSet open, SyntaxNode suspension)
    {
        foreach (Entry entry in open.Entries)
        {
            if (entry.IsOwn && !entry.Has(Marks.Handed) && !entry.IsFarFetched && entry.Resource.Pair.Has(PairOptions.Thread)
                && (!seen.FirstSuspensions.TryGetValue(entry.Site!, out SyntaxNode? first)
                    || Rank(suspension, entry.Site!).CompareTo(Rank(first, entry.Site!)) < 0))
            {
                seen.FirstSuspensions[entry.Site!] = suspension;
            }
        }

        // One that stands above the open is reached only round a loop, and an inner await runs before the one around it.
        static (bool, int, int) Rank(SyntaxNode node, Site site) =>
            (node.Span.End < site.Syntax.SpanStart, node.Span.End, node.Span.Length);
    }

    private void Probe(IOperation call, Node node, PathState<OpenSet> state)
    {
        IReadOnlyList<Entry> entries = state.Own.Entries;
        Knowledge knowledge = state.Knowledge;
        Entry[] sure = [.. entries.Where(entry =>
            entry.Resource.Pair.IsSilent ? entry.Resource.Pair.IsTransaction : entry.IsSure && !entry.Has(Marks.LeftBehind))];
        CallPath path = new(
            new(Strongest(sure), Strongest(entries.Where(entry => !entry.Has(Marks.Debt))),
                Strongest(sure.Where(entry => !entry.Resource.Pair.Has(PairOptions.Thread)))),
            [.. entries.Where(entry =>
                entry.Resource.Pair.Has(PairOptions.Lock)
                    && entry.Site is not null
                    && !entry.Has(Marks.Debt)
                    && (!entry.Has(Marks.Handed) || entry.Resource.Pair.IsTransaction)).Select(entry => entry.Site!)],
            [.. entries.Where(entry => entry.Has(Marks.Debt)).Select(entry => entry.Site!)],
            [.. node.Operands.Select(mask => mask.Evaluate(knowledge))])
        {
            FollowsException = entries.Any(entry => entry.Risk != Risk.None && entry.Resource.Pair.Has(PairOptions.Lock)),
        };
        if (!seen.Calls.TryGetValue(call, out CallFacts? known))
            seen.Calls[call] = known = new(call);
        if (!known.Paths.Exists(path.IsSameAs))
            known.Paths.Add(path);
    }
}
