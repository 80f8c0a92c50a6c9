using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>An <c>if</c> that a flag decides by itself while it is busy.</summary>
/// <param name="Choice">The statement.</param>
/// <param name="Outcome">What its condition is then.</param>
internal sealed record FlagTest(IfStatementSyntax Choice, bool Outcome)
{
    public StatementSyntax? Taken => Outcome ? Choice.Statement : Choice.Else?.Statement;

    public StatementSyntax? Skipped => Outcome ? Choice.Else?.Statement : Choice.Statement;

    /// <summary>The last statement that runs while the flag is busy.</summary>
    public StatementSyntax? Ending => Taken is BlockSyntax block ? block.Statements.LastOrDefault() : Taken;
}

/// <summary>Reads what the tests of a flag are there for.</summary>
internal static class FlagTests
{
    public static FlagTest? Of(SimpleNameSyntax flag, bool busy) =>
        Decided(flag, busy) is (IfStatementSyntax choice, var outcome) ? new(choice, outcome) : null;

    /// <summary>The <c>if</c> or the expression body whose value the flag decides while it is busy, and that value.</summary>
    public static (SyntaxNode, bool)? Decided(SimpleNameSyntax flag, bool busy)
    {
        bool outcome = busy;
        for (SyntaxNode part = flag.Qualified(); part.Parent is { } whole; part = whole)
        {
            switch (whole.Kind())
            {
                case SyntaxKind.IfStatement or SyntaxKind.ArrowExpressionClause:
                    return (whole, outcome);
                case SyntaxKind.LogicalNotExpression:
                    outcome = !outcome;
                    break;
                case SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression
                    when ((BinaryExpressionSyntax)whole).Right is LiteralExpressionSyntax other:
                    outcome = outcome == other.IsKind(SyntaxKind.TrueLiteralExpression) == whole.IsKind(SyntaxKind.EqualsExpression);
                    break;
                case SyntaxKind.ParenthesizedExpression:
                case SyntaxKind.LogicalOrExpression when outcome:
                case SyntaxKind.LogicalAndExpression when !outcome:
                    break;
                default:
                    return null;
            }
        }

        return null;
    }

    /// <summary>Whether the code is not reached while the flag is busy.</summary>
    public static bool KeepsOut(FlagTest test, SyntaxNode code) =>
        test.Skipped?.Contains(code) == true
        || (test.Ending is ReturnStatementSyntax or ThrowStatementSyntax or YieldStatementSyntax
            && test.Choice.Span.End <= code.SpanStart);

    /// <summary>Whether the test decides on a function's own work, and does nothing at all in its place.</summary>
    public static bool SkipsQuietly(FlagTest test)
    {
        if (test.Choice.Parent is not BlockSyntax body || body.Parent != OtherUses.FunctionOf(test.Choice))
            return false;
        bool onlyReturns =
            test.Ending is ReturnStatementSyntax { Expression: null } && test.Taken is not BlockSyntax { Statements.Count: > 1 };
        return onlyReturns
            || (test.Taken is null
                && test.Choice.Statement is not (ReturnStatementSyntax or BlockSyntax { Statements: [ReturnStatementSyntax] }));
    }
}
