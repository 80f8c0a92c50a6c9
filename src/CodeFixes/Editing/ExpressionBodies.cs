namespace GfpScopes.CodeFixes.Editing;

/// <summary>Turns an expression body into a block, since only a block has room for a scope.</summary>
internal static class ExpressionBodies
{
    /// <returns>Null if the node is in no expression body, as in a field or constructor initializer.</returns>
    public static SourceEdit? ToBlock(SyntaxNode node, SemanticModel model)
    {
        SyntaxNode? owner = node.Ancestors()
            .FirstOrDefault(ancestor => ancestor is ArrowExpressionClauseSyntax or LambdaExpressionSyntax or StatementSyntax);
        (SyntaxToken arrow, ExpressionSyntax? body) = owner switch
        {
            ArrowExpressionClauseSyntax clause => (clause.ArrowToken, clause.Expression),
            LambdaExpressionSyntax lambda => (lambda.ArrowToken, lambda.ExpressionBody),
            _ => default,
        };
        if (body is null || model.GetEnclosingSymbol(body.SpanStart) is not IMethodSymbol method)
            return null;

        // An expression tree cannot have a block, so the call would quietly pick another overload.
        if (owner is LambdaExpressionSyntax && model.GetTypeInfo(owner).ConvertedType?.TypeKind != TypeKind.Delegate)
            return null;

        var edit = new SourceEdit(body);
        Layout layout = edit.Layout;
        if (owner!.Parent is AccessorDeclarationSyntax { Parent: AccessorListSyntax list } accessor
            && !layout.OwnLines(accessor, accessor)
            && TrySpread(edit, list))
            return edit;
        bool isLambda = owner is LambdaExpressionSyntax;
        SyntaxNode declaration = isLambda ? owner : owner.Parent!;
        int headEnd = isLambda ? arrow.Span.End : arrow.GetPreviousToken().Span.End;
        var gap = TextSpan.FromBounds(headEnd, body.SpanStart);
        SyntaxTrivia[] remarks =
            [.. declaration.DescendantTrivia(gap).Where(trivia => gap.Contains(trivia.Span) && !Syntax.IsLayout(trivia))];
        if (!remarks.All(Syntax.IsComment))
            return null;

        string indent = layout.IndentAt(declaration.SpanStart);
        string opening = "";
        string closing = "";
        foreach (string header in declaration is BasePropertyDeclarationSyntax ? (string[])["", "get"] : [""])
        {
            if (header.Length > 0)
                opening += layout.NewLine + indent + header;
            opening += layout.BraceOnOwnLine ? layout.NewLine + indent + "{" : " {";
            closing = layout.NewLine + indent + "}" + closing;
            indent += layout.Unit;
        }

        string comments = string.Concat(remarks.Select(comment => layout.NewLine + indent + comment));
        string keyword = body is ThrowExpressionSyntax || ReturnsNothing(method) ? "" : "return ";
        edit.Replace(gap, opening + comments + layout.NewLine + indent + keyword);
        edit.Shift(body.Span, (indent.Length - layout.IndentAt(body.SpanStart).Length) / layout.Unit.Length);
        if (isLambda)
            edit.Insert(body.Span.End, ";" + closing);
        else
            edit.Insert(layout.EndsLine(declaration)
                ? layout.LineOf(Math.Max(declaration.Span.End, declaration.FullSpan.End - 1)).End
                : declaration.Span.End, closing);
        return edit;
    }

    // An accessor needs lines of its own before it gets a block. The finding is then planned again.
    private static bool TrySpread(SourceEdit edit, AccessorListSyntax list)
    {
        Layout layout = edit.Layout;
        if (Syntax.HasRemarks(list.Parent!, TextSpan.FromBounds(list.OpenBraceToken.GetPreviousToken().Span.End, list.Span.End)))
            return false;
        string line = layout.NewLine + layout.IndentAt(list.SpanStart);
        if (layout.BraceOnOwnLine)
            edit.ReplaceGapBefore(list.OpenBraceToken, line);
        foreach (AccessorDeclarationSyntax accessor in list.Accessors)
            edit.ReplaceGapBefore(accessor.GetFirstToken(), line + layout.Unit);
        edit.ReplaceGapBefore(list.CloseBraceToken, line);
        return true;
    }

    private static bool ReturnsNothing(IMethodSymbol method) =>
        method.ReturnsVoid || (method.IsAsync && method.ReturnType is INamedTypeSymbol { Arity: 0 });
}
