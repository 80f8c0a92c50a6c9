using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Gives the expression at the head of a statement a statement of its own,
/// so that a scope can cover it and not the statement's body.
/// </summary>
internal static class HeadExtraction
{
    public static IEnumerable<Plan> Plans(FixContext context, StatementSyntax statement)
    {
        (ExpressionSyntax? head, string name) = statement switch
        {
            IfStatementSyntax { Condition: PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not } =>
                (not.Operand, "succeeded"),
            IfStatementSyntax choice => (choice.Condition, choice.Condition is InvocationExpressionSyntax ? "succeeded" : "condition"),
            SwitchStatementSyntax { OpenParenToken.RawKind: not 0 } choice => (choice.Expression, "result"),
            WhileStatementSyntax loop => (loop.Condition, ""),
            CommonForEachStatementSyntax loop => (loop.Expression, "items"),
            LockStatementSyntax locked => (locked.Expression, "result"),
            UsingStatementSyntax scope => (scope.Expression ?? FirstValue(scope.Declaration), "allocated"),
            LocalDeclarationStatementSyntax declaration when Syntax.IsUsingDeclaration(declaration) =>
                (FirstValue(declaration.Declaration), "allocated"),
            YieldStatementSyntax item => (item.Expression, "item"),
            _ => (null, ""),
        };
        if (head is null || !head.Contains(context.Node) || !RunsMoreCode(statement, context.Model))
            yield break;
        yield return context.Prepare(statement switch
        {
            WhileStatementSyntax { Statement: BlockSyntax body } repeat => Heads.IntoBody(repeat, body),
            WhileStatementSyntax repeat => Blocks.AddBraces(repeat.Statement),
            _ => StatementRange.Of(statement).IsEmbedded
                ? Blocks.AddBraces(statement)
                : Heads.IntoLocal(statement, head, "var", Names.Unused(name, statement)),
        });
    }

    /// <summary>All of a statement but its bodies.</summary>
    public static IEnumerable<SyntaxNode> HeadOf(StatementSyntax statement, SyntaxNode mask) =>
        statement.ChildNodes()
            .Where(child => child.Contains(mask) || child is ExpressionSyntax or VariableDeclarationSyntax);

    /// <summary>Parts the variable that has the finding from the others in its declaration.</summary>
    /// <param name="context">The finding.</param>
    /// <param name="statement">The statement that has it.</param>
    /// <param name="isForced">Whether to split a plain declaration too, which a scope could cover whole.</param>
    public static SourceEdit? SplitDeclaration(FixContext context, StatementSyntax statement, bool isForced)
    {
        VariableDeclarationSyntax? declaration = statement switch
        {
            UsingStatementSyntax block => block.Declaration,
            LocalDeclarationStatementSyntax local when isForced || Syntax.IsUsingDeclaration(local) => local.Declaration,
            _ => null,
        };
        if (declaration is not { Variables.Count: > 1 })
            return null;
        return Heads.Split(
            declaration, Math.Max(1, declaration.Variables.IndexOf(variable => variable.Contains(context.Node))));
    }

    public static IEnumerable<StatementSyntax> BodiesThatRunCode(StatementSyntax statement, SemanticModel model) =>
        statement.DescendantNodes(node =>
            node == statement || node is ElseClauseSyntax or SwitchSectionSyntax or CatchClauseSyntax or FinallyClauseSyntax)
            .OfType<StatementSyntax>().Where(body => Footprints.Of(body, model) == Footprint.RunsCode);

    /// <summary>Whether the compiler adds calls after the head, to dispose or to enumerate.</summary>
    public static bool HasHiddenCalls(StatementSyntax statement) =>
        statement is UsingStatementSyntax or CommonForEachStatementSyntax || Syntax.IsUsingDeclaration(statement);

    private static ExpressionSyntax? FirstValue(VariableDeclarationSyntax? declaration) =>
        declaration?.Variables.FirstOrDefault()?.Initializer?.Value;

    private static bool RunsMoreCode(StatementSyntax statement, SemanticModel model) => statement switch
    {
        YieldStatementSyntax => true,
        _ => HasHiddenCalls(statement) || BodiesThatRunCode(statement, model).Any(),
    };
}
