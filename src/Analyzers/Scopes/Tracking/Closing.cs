using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Decides which open a close ends on one path.</summary>
internal sealed class Closing(BodySites sites, Observations seen)
{
    private readonly HashSet<ISymbol?> _tokenVariables =
        new(sites.Sites.Where(site => site.IsOpen).Select(site => site.Variable), SymbolEqualityComparer.Default);
    private readonly Dictionary<(Site, SyntaxNode), Site> _disposals = [];

    public OpenSet Close(Site close, OpenSet open, Value? token) =>
        close.Pair.Has(PairOptions.Value)
            ? WriteBack(close, open)
            : token is { } given
            ? CloseByToken(close, open, given)
            : CloseInnermost(close, open);

    /// <summary>Disposing twice does nothing, so there is no fault to find but the order.</summary>
    public OpenSet Dispose(Site created, IOperation call, OpenSet open)
    {
        for (int index; (index = open.Find(entry => created.SharesTokenWith(entry.Site))) >= 0;)
        {
            Site made = open[index].Site!;
            if (!_disposals.TryGetValue((made, call.Syntax), out Site? close))
            {
                _disposals[(made, call.Syntax)] = close = new(false, made.Resource, call)
                {
                    Variable = made.Variable,
                    Traits = SiteTraits.ScopeObject | (call.IsImplicit ? SiteTraits.Implicit : SiteTraits.None),
                };
            }

            open = End(index, close, open);
        }

        return open;
    }

    private OpenSet WriteBack(Site close, OpenSet open)
    {
        foreach (Entry entry in open.Entries)
        {
            if (!Undoes(entry) || entry.Site is null)
                continue;
            seen.Matches.Add((entry.Site, close));
            if (close.Is(SiteTraits.OtherSetting))
                seen.Findings.Add(new(Fault.OtherKind, close, entry.Site));
        }

        return open.RemoveAll(Undoes);

        bool Undoes(Entry entry) => entry.Resource == close.Resource && (entry.Site is null || entry.Site.SavedAt >= close.SavedAt);
    }

    private OpenSet CloseInnermost(Site close, OpenSet open)
    {
        int index = open.Find(entry => close.CanEnd(entry.Resource) && entry.IsOwn);
        if (index >= 0)
            return End(index, close, open);
        index = open.Find(entry => close.CanEnd(entry.Resource) && entry.Has(Marks.Borrowed));
        if (index >= 0 && open[index].Site is null)
            return open.RemoveAt(index);

        // The lock was dropped and taken back, so the close that dropped it is still the one without an open.
        if (index >= 0)
            return Owe(open[index].Suspect!, open.RemoveAt(index));

        // Whether this was meant for another mode shows later, in whether that mode is closed too.
        int other = open.Find(entry => entry.IsSure && entry.Suspect is null && entry.Resource.Group == close.Resource.Group
            && (entry.Resource.Pair.Options & close.Pair.Options & (PairOptions.Lock | PairOptions.Strict)) != 0
            && !entry.Site!.Is(SiteTraits.ScopeObject));
        if (other >= 0)
            open = open.Replace(other, open[other] with { Suspect = close });
        return Owe(close, open);
    }

    private static OpenSet Owe(Site close, OpenSet open) =>
        open.Any(entry => entry.Site == close) ? open : open.Push(new(close.Resource, close, Marks.Debt));

    private OpenSet CloseByToken(Site close, OpenSet open, Value token)
    {
        if (token.Token is Site giver)
            return CloseGiver(close, open, giver, token.Origin == Origin.ChangedToken);
        if (close.Pair.Has(PairOptions.Unwinds) && (token.Origin != Origin.Literal || !IsTokenVariable(close)))
            return open.MarkAll(entry => entry.Resource == close.Resource, Marks.Handed);

        // Two objects of one type each keep a token in the same field.
        bool IsOnOtherObject(Entry entry) => close.Variable is not ILocalSymbol && entry.Resource.Group != close.Resource.Group;
        int named = close.Variable is null
            ? -1
            : open.Find(entry => entry.IsOwn && close.Variable.Is(entry.Site!.Variable) && !IsOnOtherObject(entry));
        if (token.Origin != Origin.Literal)
        {
            seen.Blind.Add(close);
            if (named >= 0 && close.Variable is not ILocalSymbol)
                return End(named, close, open);
            return close.Pair.Has(PairOptions.Strict)
                ? open
                : open.Mark(open.Find(entry => entry.Resource == close.Resource && entry.IsSure), Marks.Handed);
        }

        if (named < 0 && IsTokenVariable(close))
        {
            seen.Findings.Add(new(Fault.MayNotBeOpen, close, close.Resource.Opens.Find(each => each.Variable.Is(close.Variable))));
            return open;
        }

        int index = named >= 0
            ? named
            : open.Find(entry => entry.IsOwn && entry.Resource.Group == close.Resource.Group && !entry.Site!.Is(SiteTraits.ScopeObject)
            && (close.Pair.Has(PairOptions.Strict) || entry.Resource == close.Resource));
        if (index >= 0 || close.Pair.Has(PairOptions.Strict))
            seen.Findings.Add(new(Fault.ConstantToken, close, index < 0 ? null : open[index].Site));
        return index < 0 ? open : End(index, close, open, isRight: false);
    }

    private bool IsTokenVariable(Site close) => close.Variable is not null && _tokenVariables.Contains(close.Variable);

    private OpenSet CloseGiver(Site close, OpenSet open, Site giver, bool isChanged)
    {
        int index = open.Find(entry => entry.Site == giver);

        // A helper that may save does not tell which kind it saved, or whether it did.
        if (giver.Pair.IsSilent)
            return index < 0 ? open : open.RemoveAt(index);
        if (isChanged && close.Pair.Has(PairOptions.Unwinds))
            return open.MarkAll(entry => entry.Resource == close.Resource, Marks.Handed);
        if (index < 0)
        {
            // Two saves that shared a variable have one warning already.
            int lost = open.Find(entry => entry.Has(Marks.Lost) && entry.Site?.Slot is not null && entry.Site.Slot == giver.Slot);
            if (lost >= 0)
                return End(lost, close, open, isRight: false);
            if (close.Pair.Has(PairOptions.Unwinds))
                return open;

            // A handle that is closed in place knows it, so "if (handle.IsAllocated)" has kept this path out.
            if (close.Argument is null && open.Any(entry => entry.Resource == close.Resource && entry.Has(Marks.Borrowed)))
                return open;

            // If the next one out is then never closed, this close was meant for it.
            seen.Findings.Add(new(Fault.ClosedTwice, close, giver));
            int meant = open.Find(entry =>
                entry.IsSure && entry.Resource.Group == close.Resource.Group && !entry.Site!.Is(SiteTraits.ScopeObject));
            return meant < 0 || open[meant].Suspect is not null || open[meant].Has(Marks.Overtaken)
                ? open
                : open.Replace(meant, open[meant] with { Suspect = close });
        }

        if (open[index].Has(Marks.Unwound))
            return End(index, close, open, isRight: false);

        bool isOtherKind = giver.Pair != close.Pair && !close.AlsoCloses.Contains(giver.Pair);
        if (isChanged || isOtherKind)
            seen.Findings.Add(new(isOtherKind ? Fault.OtherKind : Fault.ChangedToken, close, giver));
        return End(index, close, open, isRight: !isChanged && !isOtherKind);
    }

    private OpenSet End(int index, Site close, OpenSet open, bool isRight = true)
    {
        Entry ended = open[index];
        seen.Matches.Add((ended.Site!, close));
        if (ended.Has(Marks.Overtaken | Marks.Unwound) && ended.Suspect is { } early)
            seen.Findings.Add(new(Fault.OutOfOrder, early, ended.Site));
        for (int later = index + 1; isRight && later < open.Entries.Count; later++)
        {
            Entry inner = open[later];
            if (!inner.IsSure || inner.Resource.Group != ended.Resource.Group)
                continue;
            if (close.Is(SiteTraits.HasToken) && close.Pair.Has(PairOptions.Unwinds))
            {
                seen.Shared.Add(inner.Site!);
                open = open.Replace(later, inner.With(Marks.Unwound) with { Suspect = close });
            }
            else if (ended.Resource.Pair.Has(PairOptions.Nested) && inner.Resource.Pair.Has(PairOptions.Nested))
            {
                if (inner.Has(Marks.Overtaken) || inner.Site!.Is(SiteTraits.Captured))
                    continue;

                // Clean-up code runs over whatever is left open. That is the fault of the inner pair, unless it is closed later.
                bool isCleanUp = close.Is(SiteTraits.Implicit)
                    || inner.Has(Marks.Interrupted)
                    || (!close.Is(SiteTraits.ScopeObject) && close.Operation.IsInFinally());
                if (!isCleanUp && !ended.Has(Marks.Overtaken))
                    seen.Findings.Add(new(Fault.OutOfOrder, close, inner.Site));
                open = open.Replace(later,
                    inner.With(Marks.Overtaken) with { Suspect = isCleanUp && !ended.Has(Marks.Overtaken) ? close : inner.Suspect });
            }
        }

        return open.RemoveAt(index);
    }
}
