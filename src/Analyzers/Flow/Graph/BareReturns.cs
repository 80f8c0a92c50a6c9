using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Finds the statement behind a jump to the exit. Roslyn's graph keeps no trace of a <c>return;</c> or a <c>throw;</c>.</summary>
internal static class BareReturns
{
    /// <summary>
    /// The <c>return;</c> that is all of a handler for what is thrown at a place.
    /// Its block has no operation to find it by.
    /// </summary>
    public static SyntaxNode? InHandlerOf(SyntaxNode? thrower) => thrower?.Ancestors().OfType<TryStatementSyntax>()
        .FirstOrDefault(attempt => attempt.Catches.Count > 0 && attempt.Block.Contains(thrower))?.Catches
        .Select(clause => clause.Block.Statements is [ReturnStatementSyntax only] ? only : null)
        .FirstOrDefault(exit => exit is not null);

    /// <summary>The statement that a branch stands for, or null for the end of the body.</summary>
    public static SyntaxNode? After(BasicBlock block, ControlFlowBranch branch)
    {
        IOperation? last = block.BranchValue ?? block.Operations.LastOrDefault();
        if (last is null)
            return null;
        SyntaxNode? holder = last.Syntax.AncestorsAndSelf()
            .FirstOrDefault(node => node is StatementSyntax or SwitchSectionSyntax or CatchClauseSyntax);
        SyntaxNode? next = holder switch
        {
            IfStatementSyntax test when block.BranchValue is not null =>
                HoldsOn(block, branch, test) ? test.Statement : test.Else?.Statement ?? Following(test),
            SwitchSectionSyntax section => section.Statements.FirstOrDefault(),
            CatchClauseSyntax clause => clause.Block,
            StatementSyntax statement => Following(statement),
            _ => null,
        };
        while (next is BlockSyntax or LabeledStatementSyntax)
            next = next.ChildNodes().FirstOrDefault();
        return next?.Kind() is SyntaxKind.ReturnStatement or SyntaxKind.YieldBreakStatement or SyntaxKind.ThrowStatement ? next : null;
    }

    /// <summary>Whether the whole condition is true on this branch. The graph drops each <c>!</c> and swaps the branches instead.</summary>
    private static bool HoldsOn(BasicBlock block, ControlFlowBranch branch, IfStatementSyntax test)
    {
        bool holds = branch.IsConditionalSuccessor == (block.ConditionKind == ControlFlowConditionKind.WhenTrue);
        int negations = block.BranchValue!.Syntax.Ancestors()
            .TakeWhile(node => node != test)
            .Count(node => node.IsKind(SyntaxKind.LogicalNotExpression));
        return holds == (negations % 2 == 0);
    }

    private static StatementSyntax? Following(SyntaxNode statement)
    {
        for (SyntaxNode node = statement; node.Parent is { } parent; node = parent)
        {
            if (node.NextStatement() is { } next)
                return next;
            if (parent is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or MemberDeclarationSyntax)
                break;
        }

        return null;
    }
}
