using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Tells from syntax that a member closes what it opens whenever it returns, so that it is no helper.</summary>
internal static class Balance
{
    /// <param name="uses">The halves on one receiver, in source order.</param>
    public static bool IsEvident(IEnumerable<Use> uses)
    {
        Stack<InvocationExpressionSyntax> open = [];
        foreach (Use use in uses)
        {
            Usage half = use.Half;
            if (use.Name.Qualified().Parent is not InvocationExpressionSyntax call)
                return false;
            if (half == Usage.Opens)
                open.Push(call);
            else if (half != Usage.Closes || open.Count == 0 || !Closes(call, open.Pop()))
                return false;
        }

        return open.Count == 0;
    }

    private static bool Closes(InvocationExpressionSyntax close, InvocationExpressionSyntax open)
    {
        if (close.Parent is not ExpressionStatementSyntax { Parent: BlockSyntax block } statement || !HasSameArguments(close, open))
            return false;
        SyntaxNode covered = block.Parent is FinallyClauseSyntax { Parent: { } attempt } ? attempt : statement;
        if (open.FirstAncestorOrSelf<StatementSyntax>() is not { } start)
            return false;

        // Enter(); … Exit();   try { Enter(); … } finally { Exit(); }   if (TryEnter()) { … Exit(); }
        bool isBelow = start.Parent == covered.Parent || start.Parent == (covered as TryStatementSyntax)?.Block;
        bool isWithin = start is IfStatementSyntax { Condition: var test, Statement: var branch }
            && (test == open || test == open.Parent as AwaitExpressionSyntax)
            && (branch == covered || branch == covered.Parent);
        bool leavesOnFailure = start is IfStatementSyntax { Condition: PrefixUnaryExpressionSyntax, Else: null };
        if (!isWithin && !(isBelow && (start is ExpressionStatementSyntax || leavesOnFailure)))
            return false;

        int from = isWithin ? open.Span.End : start.Span.End;
        int to = covered == statement ? statement.SpanStart : covered.SpanStart;
        if (HasJumpBetween(from, to, covered.Parent!))
            return false;
        return covered == statement || !HasJumpBetween(block.SpanStart, statement.SpanStart, block);
    }

    private static bool HasSameArguments(InvocationExpressionSyntax close, InvocationExpressionSyntax open) =>
        close.ArgumentList.Arguments.Count <= open.ArgumentList.Arguments.Count
        && close.ArgumentList.Arguments.Zip(open.ArgumentList.Arguments, (one, other) => one.IsEquivalentTo(other, topLevel: false))
            .All(same => same);

    private static bool HasJumpBetween(int from, int to, SyntaxNode block) => from < to
        && block.DescendantNodes(TextSpan.FromBounds(from, to), outer => outer is not ExpressionSyntax)
            .Any(node => node is ReturnStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax
                or LabeledStatementSyntax
                && node.SpanStart >= from
                && node.SpanStart < to);
}
