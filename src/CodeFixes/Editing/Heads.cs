namespace GfpScopes.CodeFixes.Editing;

/// <summary>
/// Takes the expression at the head of a statement out into a statement of its own.
/// The expression stays where it is and the text before it moves, so a finding in it can be followed through the edit.
/// </summary>
internal static class Heads
{
    public static SourceEdit IntoLocal(StatementSyntax statement, SyntaxNode head, string type, string name)
    {
        var edit = new SourceEdit(statement);
        Layout layout = edit.Layout;
        var before = TextSpan.FromBounds(statement.SpanStart, head.SpanStart);
        string separator = layout.StartsLine(statement.SpanStart) ? layout.NewLine + layout.IndentAt(statement.SpanStart) : " ";
        edit.Replace(before, $"{type} {name} = ");
        edit.Insert(head.Span.End, $";{separator}{statement.SyntaxTree.GetText().ToString(before)}{name}");
        return edit;
    }

    /// <summary>Gives the variables from <paramref name="index"/> on a declaration, or a <c>using</c>, of their own.</summary>
    public static SourceEdit Split(VariableDeclarationSyntax declaration, int index)
    {
        var edit = new SourceEdit(declaration);
        Layout layout = edit.Layout;
        SyntaxNode statement = declaration.Parent!;
        string start =
            statement.SyntaxTree.GetText().ToString(TextSpan.FromBounds(statement.SpanStart, declaration.Type.Span.End));
        string line = layout.StartsLine(statement.SpanStart) ? layout.NewLine + layout.IndentAt(statement.SpanStart) : " ";
        SyntaxToken comma = declaration.Variables.GetSeparator(index - 1);
        var gap = TextSpan.FromBounds(comma.Span.End, declaration.Variables[index].SpanStart);
        edit.Replace(comma.Span, statement is UsingStatementSyntax ? ")" : ";");
        if (Syntax.HasRemarks(declaration, gap))
            edit.Insert(gap.End, start + " ");
        else
            edit.Replace(gap, line + start + " ");
        return edit;
    }

    /// <summary>Writes <c>while (a) { … }</c> as <c>while (true) { if (!a) break; … }</c>.</summary>
    public static SourceEdit IntoBody(WhileStatementSyntax loop, BlockSyntax body)
    {
        var edit = new SourceEdit(loop);
        Layout layout = edit.Layout;
        string Line(int levels) =>
            layout.StartsLine(body.CloseBraceToken.SpanStart)
                ? layout.NewLine + layout.IndentAt(loop.SpanStart) + string.Concat(Enumerable.Repeat(layout.Unit, levels))
                : " ";

        ExpressionSyntax condition = loop.Condition;
        edit.Replace(TextSpan.FromBounds(loop.SpanStart, loop.OpenParenToken.Span.End),
            $"while (true){(layout.BraceOnOwnLine ? Line(0) : " ")}{{{Line(1)}if (");
        Negate(edit, condition);
        edit.Shift(condition.Span, 1);
        edit.Insert(loop.CloseParenToken.Span.End, Line(2) + "break;");
        edit.Erase(body.OpenBraceToken);
        return edit;
    }

    private static void Negate(SourceEdit edit, ExpressionSyntax condition)
    {
        if (condition is PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not)
        {
            edit.Replace(not.OperatorToken.Span, "");
        }
        else if (condition is BinaryExpressionSyntax { OperatorToken: { Text: "==" or "!=" } comparison })
        {
            edit.Replace(comparison.Span, comparison.Text == "==" ? "!=" : "==");
        }
        else
        {
            bool isOperand = Syntax.AsOperand(condition) == condition.ToString();
            edit.Insert(condition.SpanStart, isOperand ? "!" : "!(");
            edit.Insert(condition.Span.End, isOperand ? "" : ")");
        }
    }
}
