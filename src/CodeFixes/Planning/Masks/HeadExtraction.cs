using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Gives the expression at the head of a statement a local of its own, so that a scope can cover it and not the statement's body.</summary>
internal static class HeadExtraction
{
    public static IEnumerable<Plan> Plans(FixContext context, StatementSyntax statement)
    {
        (ExpressionSyntax? head, string name) = statement switch
        {
            IfStatementSyntax { Condition: PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not } => (not.Operand, "succeeded"),
            IfStatementSyntax choice => (choice.Condition, choice.Condition is InvocationExpressionSyntax ? "succeeded" : "condition"),
            SwitchStatementSyntax { OpenParenToken.RawKind: not 0 } choice => (choice.Expression, "result"),
            CommonForEachStatementSyntax loop => (loop.Expression, "items"),
            LockStatementSyntax locked => (locked.Expression, "result"),
            UsingStatementSyntax scope => (scope.Expression ?? FirstValue(scope.Declaration), "allocated"),
            LocalDeclarationStatementSyntax declaration when Syntax.IsUsingDeclaration(declaration) => (FirstValue(declaration.Declaration), "allocated"),
            YieldStatementSyntax item => (item.Expression, "item"),
            _ => (null, ""),
        };
        if (head is null || !head.Contains(context.Node) || !RunsMoreCode(statement, context.Model))
            yield break;
        if (StatementRange.Of(statement).IsEmbedded)
        {
            yield return context.Prepare(Blocks.AddBraces(statement));
            yield break;
        }

        // The expression stays where it is and the text before it moves, so the finding can be followed through the edit.
        var edit = new SourceEdit(statement);
        Layout layout = edit.Layout;
        name = Names.Unused(name, statement);
        var before = TextSpan.FromBounds(statement.SpanStart, head.SpanStart);
        string separator = layout.StartsLine(statement.SpanStart) ? layout.NewLine + layout.IndentAt(statement.SpanStart) : " ";
        edit.Replace(before, $"var {name} = ");
        edit.Insert(head.Span.End, $";{separator}{statement.SyntaxTree.GetText().ToString(before)}{name}");
        yield return context.Prepare(edit);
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
