using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>The statement that does nothing but open a pair: the open itself, or an if/else chain that decides whether and how.</summary>
internal static class Opening
{
    public static StatementSyntax? Around(Site open)
    {
        StatementSyntax? statement = Syntax.StatementOf(open.Syntax);
        if (statement is not (ExpressionStatementSyntax or LocalDeclarationStatementSyntax))
            return null;
        while (true)
        {
            SyntaxNode branch = statement.Parent is BlockSyntax block && MainStatement(block) == statement ? block : statement;
            if ((branch.Parent is ElseClauseSyntax clause ? clause.Parent : branch.Parent) is not IfStatementSyntax choice)
                return statement;
            statement = choice;
        }
    }

    /// <summary>The one expression that opens what the statement does, such as <c>paused ? Memalloc.NoIo() : default</c>.</summary>
    /// <param name="statement">The opening.</param>
    /// <param name="scopeOf">The scope for an open's syntax, and null for any other.</param>
    /// <param name="removal">Told of the conditions that the expression keeps.</param>
    public static string? AsExpression(StatementSyntax? statement, Func<SyntaxNode, string?> scopeOf, Removal removal) => statement switch
    {
        null => "default",
        BlockSyntax block =>
            MainStatement(block) is { } main and not BlockSyntax ? AsExpression(main, scopeOf, removal) : null,
        IfStatementSyntax choice =>
            Choose(choice.Condition, () => AsExpression(choice.Statement, scopeOf, removal),
                () => AsExpression(choice.Else?.Statement, scopeOf, removal), removal),
        ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax { Left: IdentifierNameSyntax } assignment }
            when assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) =>
            ValueAsExpression(assignment.Right, scopeOf, removal),
        ExpressionStatementSyntax call => scopeOf(call.Expression),
        LocalDeclarationStatementSyntax { Declaration.Variables: [{ Initializer.Value: var value }] } =>
            ValueAsExpression(value, scopeOf, removal),
        _ => null,
    };

    /// <summary>Whether the statement only notes something in a variable, as <c>paused = true;</c> does.</summary>
    public static bool SetsFlag(StatementSyntax statement) =>
        statement is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment }
        && assignment is { Left: IdentifierNameSyntax, Right: LiteralExpressionSyntax };

    private static StatementSyntax? MainStatement(BlockSyntax block) =>
        block.Statements.Where(statement => !SetsFlag(statement)).ToList() is [var main] ? main : null;

    private static ExpressionSyntax WithoutCasts(ExpressionSyntax value)
    {
        while (Syntax.WithoutParentheses(value) is CastExpressionSyntax cast)
            value = cast.Expression;
        return Syntax.WithoutParentheses(value);
    }

    private static string? ValueAsExpression(ExpressionSyntax value, Func<SyntaxNode, string?> scopeOf, Removal removal) =>
        WithoutCasts(value) switch
        {
            ConditionalExpressionSyntax choice =>
                Choose(choice.Condition, () => ValueAsExpression(choice.WhenTrue, scopeOf, removal),
                    () => ValueAsExpression(choice.WhenFalse, scopeOf, removal), removal),
            LiteralExpressionSyntax or DefaultExpressionSyntax => "default",
            var call => scopeOf(call),
        };

    private static string? Choose(ExpressionSyntax condition, Func<string?> spellTrue, Func<string?> spellFalse, Removal removal)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        (string? whenTrue, string? whenFalse) = (spellTrue(), spellFalse());
        if (whenTrue is null || whenFalse is null || Syntax.HasRemarks(condition, condition.Span))
            return null;
        removal.Reuse(condition);
        bool bindsTighter = condition is not (AssignmentExpressionSyntax or ConditionalExpressionSyntax);
        return $"{(bindsTighter ? condition : $"({condition})")} ? {(whenTrue.Contains(" ? ") ? $"({whenTrue})" : whenTrue)} : {whenFalse}";
    }
}
