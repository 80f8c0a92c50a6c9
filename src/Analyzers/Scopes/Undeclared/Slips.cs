using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Tells which ways of leaving an undeclared pair open are slips. Nothing says that such a pair must balance,
/// so a path counts only if it plainly goes round a close that the main path has.
/// </summary>
internal sealed class Slips(BodySites sites, ILookup<Site, Leak> leaks)
{
    /// <summary>Whether the syntax leaves room for a fault, so that a walk is worth its cost.</summary>
    public static bool ArePossibleIn(Resource resource, Member member)
    {
        if (resource.IsUnknowable || resource.Opens.Count == 0)
            return false;
        if (resource.Closes.Count == 0)
            return resource.Pair.Has(Pairs.PairOptions.Owned) || resource.Opens.Exists(open => open.Operation.IsInCleanUp());
        if (resource.Closes.Count > resource.Opens.Count && !resource.Pair.Has(Pairs.PairOptions.Value))
            return true;
        return resource.Opens.Exists(open => MainPaths.CloseOf(open) is { } close
            ? !IsGuaranteed(close, open)
            : MainPaths.CloseAfterSuccess(open, member) is not null);
    }

    /// <summary>The close that a slip goes round.</summary>
    public Site? CloseOf(Site open) => MainPaths.CloseOf(open) ?? MainPaths.CloseAfterSuccess(open, sites.Member);

    public bool IsSlip(Site open, Leak leak)
    {
        if (open.Resource.Closes.Count == 0)
            return open.Pair.Has(Pairs.PairOptions.Owned);
        if (MainPaths.CloseOf(open) is not { } close)
            return leak.Exit == ExitKind.Return && !leak.Entry.Has(Marks.Interrupted) && CloseOf(open) is not null;
        if (leak.Exit != ExitKind.Return)
            return IsBetween(leak.Witness, open, close) && !IsKeptOnPurpose(open, close);
        if (leak.Entry.Has(Marks.Interrupted) && leak.Witness?.FirstAncestorOrSelf<CatchClauseSyntax>() is not null)
            return IsBetween(leak.Witness, open, close);
        return IsSlip(open, close, Jumps.Past(open, [close], leak.Witness) ?? leak.Witness);
    }

    /// <summary>For a loop that comes back to an open.</summary>
    public bool IsSkippedByJump(Site open) => MainPaths.CloseOf(open) is { } close && IsSlip(open, close, Jumps.Past(open, [close], null));

    /// <summary>Whether the main path closes, and then runs this close too. One in a branch may be there just in case.</summary>
    public static bool IsSecondClose(Site close, Reachability reach) =>
        close.Resource.Opens is [var open]
        && close.Resource.Closes.Exists(first => first.Syntax.SpanStart < close.Syntax.SpanStart && first.Syntax.SpanStart > open.Syntax.SpanStart && reach.Leads(first, close))
        && !MainPaths.IsConditional(close, open);

    /// <summary>Whether the close is in a <c>finally</c> that no jump after the open can miss.</summary>
    private static bool IsGuaranteed(Site close, Site open) =>
        close.Syntax.FirstAncestorOrSelf<FinallyClauseSyntax>()?.Parent is { } attempt
        && attempt.Parent?.DescendantNodes(outer => outer is not ExpressionSyntax && outer != attempt).Any(node => IsJump(node) && IsBetween(node, open, close)) == false
        && attempt.Parent.Contains(open.Syntax);

    private static bool IsJump(SyntaxNode node) =>
        node is ReturnStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax or YieldStatementSyntax;

    private static bool IsBetween(SyntaxNode? exit, Site open, Site close) =>
        exit is not null && exit.SpanStart > open.Syntax.SpanStart && exit.SpanStart < close.Syntax.SpanStart
        && !(close.Syntax.FirstAncestorOrSelf<FinallyClauseSyntax>()?.Parent is { } attempt && attempt.Contains(exit));

    /// <summary>If some return is meant to keep it open, it is no pair, and an exception that keeps it open is no fault.</summary>
    private bool IsKeptOnPurpose(Site open, Site close) =>
        leaks[open].Any(leak => leak.Exit == ExitKind.Return && IsBetween(leak.Witness, open, close) && !IsSlip(open, leak));

    private bool IsSlip(Site open, Site close, SyntaxNode? exit) =>
        IsBetween(exit, open, close) && (!MayBeMeant(open, close, exit!) || open.Resource.Evidence!.MustCloseOnSuccess(open.Resource, sites));

    /// <summary>Whether it reads as "keep it on success, and undo it on failure".</summary>
    private bool MayBeMeant(Site open, Site close, SyntaxNode exit)
    {
        IOperation? result = sites.Operations.OfType<IReturnOperation>().FirstOrDefault(each => each.Syntax == exit)?.ReturnedValue;
        bool fails = Conditions.IsFailure(result);
        bool closesOnFailure = MainPaths.ExitAfter(close) is IReturnOperation last && Conditions.IsFailure(last.ReturnedValue);
        bool followsSuccess = exit.Ancestors().OfType<IfStatementSyntax>().FirstOrDefault() is { Condition: InvocationExpressionSyntax } choice
            && choice.Statement.Contains(exit)
            && !choice.Contains(open.Syntax);
        return (!fails && (closesOnFailure || followsSuccess)) || SkipsOnlyClose(open, close, exit);
    }

    private bool SkipsOnlyClose(Site open, Site close, SyntaxNode exit) => !sites.Operations.Any(work => work switch
    {
        ILoopOperation => work.Syntax.Contains(exit) && !work.Syntax.Contains(open.Syntax),
        IExpressionStatementOperation or IVariableDeclaratorOperation =>
            work.Syntax.SpanStart > exit.SpanStart && work.Syntax.Span.End < close.Syntax.SpanStart,
        _ => false,
    });
}
