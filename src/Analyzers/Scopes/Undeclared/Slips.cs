using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Tells which ways of leaving an undeclared pair open are slips. Nothing says that such a pair must balance,
/// so a path counts only if it plainly goes round a close that the main path has.
/// </summary>
internal sealed class Slips(BodySites sites, Observations seen)
{
    private readonly Dictionary<Resource, bool> _isMeant = [];
    private readonly Intents _intents = new(sites);

    /// <summary>
    /// Whether the main path runs this close after another. One in a branch may be there just in case,
    /// and two in a row are there because a second does no harm.
    /// </summary>
    public static bool IsSecondClose(Site close, Reachability reach) =>
        close.Resource.Opens is [var open]
        && !MainPaths.IsConditional(close, open)
        && close.Resource.Closes.Exists(first => Stretches.IsBetween(first.Syntax, open.Syntax, close.Syntax)
            && (close.Operation.IsInFinally() || MainPaths.IsConditional(first, open))
            && reach.Leads(first, close));

    /// <summary>
    /// Whether the only handlers are those for any exception of a longer piece of work, which say nothing of this part of it.
    /// A flag that stays set keeps that work out for good, so there any handler counts.
    /// </summary>
    public bool HasOnlyLastResort(Site open)
    {
        if (!open.Pair.IsUndeclared || open.Pair.Basis == Basis.BusyFlag || MainPaths.CloseOf(open) is not { } close)
            return false;
        int start = open.Syntax.FirstAncestorOrSelf<StatementSyntax>()?.SpanStart ?? 0;
        bool IsEarlierWork(IOperation step) => step is IInvocationOperation or IAwaitOperation && step.Syntax.Span.End < start;
        bool IsLastResort(ITryOperation attempt) =>
            attempt.Catches.Length == 1 && attempt.CatchesAll() && attempt.Body.Descendants().Any(IsEarlierWork);

        ITryOperation[] attempts = sites.Operations.OfType<ITryOperation>()
            .Where(attempt => !attempt.Catches.IsEmpty)
            .Where(attempt => attempt.Body.Syntax.Contains(close.Syntax) || Stretches.IsBetween(attempt.Syntax, open.Syntax, close.Syntax))
            .ToArray();
        return attempts.Length > 0 && attempts.All(IsLastResort);
    }

    /// <summary>The close that a slip goes round.</summary>
    public Site? CloseOf(Site open) => MainPaths.CloseOf(open) ?? MainPaths.CloseAfterSuccess(open, sites.Member);

    public bool IsSlip(Site open, Leak leak)
    {
        if (open.Resource.Closes.Count == 0)
            return open.Pair.Has(PairOptions.Owned);
        if (CloseOf(open) is not { } close || !seen.Matches.Contains((open, close)) || IsMeantToStayOpen(open.Resource))
            return false;

        // After a failure, what only a local refers to is mostly dropped.
        bool isCaught = leak.IsCaught || leak.Entry.Has(Marks.Interrupted);
        if (isCaught && open.Resource.Path.Variable is ILocalSymbol && !open.Pair.Has(PairOptions.Owned))
            return false;
        if (MainPaths.CloseOf(open) is not null)
            return ExitOf(open, close, leak) is var exit && Stretches.Skips(exit, open, close) && !_intents.NoLongerMatters(exit!, open);

        // The only close in sight is that of a success, so this must be a way out that is no success of its own.
        return leak.Exit == ExitKind.Return
            && !leak.Entry.Has(Marks.Interrupted)
            && (_intents.ResultAt(leak.Witness) is not { } result || Conditions.IsFailure(result));
    }

    /// <summary>For a loop that comes back to an open.</summary>
    public bool IsSkippedByJump(Site open) =>
        MainPaths.CloseOf(open) is { } close
        && Jumps.Past(open, [close], null) is { } jump
        && Stretches.Skips(jump, open, close)
        && !_intents.KeepsOnSuccess(open, close, jump)
        && !IsMeantToStayOpen(open.Resource);

    /// <summary>The jump or the exception with which a path leaves the main one.</summary>
    private static SyntaxNode? ExitOf(Site open, Site close, Leak leak) =>
        leak.Exit == ExitKind.Return ? Jumps.Past(open, [close], leak.Witness) ?? leak.Witness : leak.Witness;

    /// <summary>One exit that is meant to keep it open shows that it is no pair, and so excuses all others.</summary>
    private bool IsMeantToStayOpen(Resource resource)
    {
        if (_isMeant.TryGetValue(resource, out bool isMeant))
            return isMeant;
        IEnumerable<Leak> leaks = seen.Leaks.Where(leak => leak.Entry.Resource == resource);
        return _isMeant[resource] = _intents.MayEndOtherwise(resource) || leaks.Any(IsMeant);
    }

    private bool IsMeant(Leak leak) =>
        leak is { Exit: ExitKind.Return, Entry.Site: { IsOpen: true } open }
        && !leak.Entry.Has(Marks.Interrupted)
        && MainPaths.CloseOf(open) is { } close
        && ExitOf(open, close, leak) is var exit
        && Stretches.Skips(exit, open, close)
        && _intents.KeepsOnSuccess(open, close, exit!);
}
