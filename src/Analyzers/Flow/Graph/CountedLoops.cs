using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Flow;

/// <summary>After <c>for (…; i &lt; n; i++)</c>, the test <c>i == n</c> asks whether the loop ran out.</summary>
internal static class CountedLoops
{
    public static BinaryOperatorKind Meant(IBinaryOperation comparison)
    {
        if (comparison.OperatorKind is not (BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
            || comparison.LeftOperand is not ILocalReferenceOperation
            || comparison.Syntax is not BinaryExpressionSyntax test
            || test.FirstAncestorOrSelf<StatementSyntax>() is not { Parent: BlockSyntax block } statement)
        {
            return comparison.OperatorKind;
        }

        bool followsLoop = block.Statements.IndexOf(statement) is > 0 and var index
            && block.Statements[index - 1] is ForStatementSyntax loop
            && CountsUpTo(loop, test);
        if (!followsLoop)
            return comparison.OperatorKind;
        return comparison.OperatorKind == BinaryOperatorKind.Equals
            ? BinaryOperatorKind.GreaterThanOrEqual
            : BinaryOperatorKind.LessThan;
    }

    private static bool CountsUpTo(ForStatementSyntax loop, BinaryExpressionSyntax test) =>
        loop.Condition is BinaryExpressionSyntax bound
        && loop.Incrementors is [PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax]
        && bound.IsKind(SyntaxKind.LessThanExpression)
        && SyntaxFactory.AreEquivalent(bound.Left, test.Left)
        && SyntaxFactory.AreEquivalent(bound.Right, test.Right);
}
