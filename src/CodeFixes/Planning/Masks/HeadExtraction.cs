using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Gives the expression at the head of a statement a statement of its own, so that a scope can cover it and not the statement's body.</summary>
internal static class HeadExtraction
{
    public static IEnumerable<Plan> Plans(FixContext context, StatementSyntax statement)
    {
        (ExpressionSyntax? head, string name) = statement switch
        {
            IfStatementSyntax { Condition: PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not } => (not.Operand, "succeeded"),
            IfStatementSyntax choice => (choice.Condition, choice.Condition is InvocationExpressionSyntax ? "succeeded" : "condition"),
            SwitchStatementSyntax { OpenParenToken.RawKind: not 0 } choice => (choice.Expression, "result"),
            WhileStatementSyntax loop => (loop.Condition, ""),
            CommonForEachStatementSyntax loop => (loop.Expression, "items"),
            LockStatementSyntax locked => (locked.Expression, "result"),
            UsingStatementSyntax scope => (scope.Expression ?? FirstValue(scope.Declaration), "allocated"),
            LocalDeclarationStatementSyntax declaration when Syntax.IsUsingDeclaration(declaration) => (FirstValue(declaration.Declaration), "allocated"),
            YieldStatementSyntax item => (item.Expression, "item"),
            _ => (null, ""),
        };
        if (head is null || !head.Contains(context.Node) || !RunsMoreCode(statement, context.Model))
            yield break;
        yield return context.Prepare(statement switch
        {
            WhileStatementSyntax repeat => repeat.Statement is BlockSyntax body ? Heads.IntoBody(repeat, body) : Blocks.AddBraces(repeat.Statement),
            _ => StatementRange.Of(statement).IsEmbedded ? Blocks.AddBraces(statement) : Heads.IntoLocal(statement, head, "var", Names.Unused(name, statement)),
        });
    }

    public static IEnumerable<StatementSyntax> BodiesThatRunCode(StatementSyntax statement, SemanticModel model) =>
        statement.DescendantNodes(node => node == statement || node is ElseClauseSyntax or SwitchSectionSyntax or CatchClauseSyntax or FinallyClauseSyntax)
            .OfType<StatementSyntax>().Where(body => Footprints.Of(body, model) == Footprint.RunsCode);

    private static ExpressionSyntax? FirstValue(VariableDeclarationSyntax? declaration) => declaration?.Variables.FirstOrDefault()?.Initializer?.Value;

    private static bool RunsMoreCode(StatementSyntax statement, SemanticModel model) => statement switch
    {
        YieldStatementSyntax => true,
        LocalDeclarationStatementSyntax => StatementRange.Of(statement).Rest.Any(next => Footprints.Of(next, model) == Footprint.RunsCode),
        _ => BodiesThatRunCode(statement, model).Any(),
    };
}
