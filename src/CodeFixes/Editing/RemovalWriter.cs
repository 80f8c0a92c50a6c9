namespace GfpScopes.CodeFixes.Editing;

/// <summary>Writes a <see cref="Removal"/> into an edit, and repairs the syntax around each gap.</summary>
/// <param name="edit">The edit to add to.</param>
/// <param name="removal">What goes.</param>
/// <param name="block">The statements that the same edit puts in a new block, if any.</param>
internal sealed class RemovalWriter(SourceEdit edit, Removal removal, StatementRange? block = null)
{
    public void Write()
    {
        SyntaxNode[] roots = [.. removal.Roots];
        foreach (SyntaxNode node in roots)
        {
            if (node is VariableDeclaratorSyntax declarator)
                EraseDeclarator(declarator);
            else if (node is StatementSyntax statement)
                EraseStatement(statement);
            else
                EraseWithInterior(node);
        }

        IEnumerable<TryStatementSyntax> bare = roots.Select(node => node.Parent).OfType<TryStatementSyntax>().Distinct()
            .Where(statement => statement.Catches.All(removal.IsGone) && (statement.Finally is null || removal.IsGone(statement.Finally)));
        foreach (TryStatementSyntax statement in bare)
            Unwrap(statement);
    }

    // Comments that were inside it stay, one level further out.
    private void EraseWithInterior(SyntaxNode node)
    {
        edit.Erase(node);
        edit.Shift(Interior(node), -1);
    }

    // The lines between the braces. Those of the braces themselves are not indented.
    private TextSpan Interior(SyntaxNode node)
    {
        SyntaxToken open = node.DescendantTokens().FirstOrDefault(token => token.IsKind(SyntaxKind.OpenBraceToken));
        int start = Math.Max(node.SpanStart, open.SpanStart) + 1;
        int close = node.GetLastToken().SpanStart;
        return TextSpan.FromBounds(start, Math.Max(start, edit.Layout.StartsLine(close) ? edit.Layout.LineOf(close).Start : close));
    }

    private void EraseDeclarator(VariableDeclaratorSyntax declarator)
    {
        SeparatedSyntaxList<VariableDeclaratorSyntax> all = ((VariableDeclarationSyntax)declarator.Parent!).Variables;
        int index = all.IndexOf(declarator);
        edit.Erase(declarator);
        edit.Erase(all.GetSeparator(all.Skip(index).All(removal.IsGone) ? index - 1 : index));
    }

    private void EraseStatement(StatementSyntax statement)
    {
        var place = StatementRange.Of(statement);
        if (statement.Parent is LabeledStatementSyntax && !HasSuccessor(place))
        {
            edit.Erase(statement);
            edit.Insert(((LabeledStatementSyntax)statement.Parent).ColonToken.Span.End, " ;");
        }
        else if (!place.IsEmbedded)
        {
            EraseWithInterior(statement);
        }
        else if (statement.Parent is not IfStatementSyntax branch || !TryDropEmptyBranch(branch))
        {
            LeaveEmptyBody(statement);
        }
    }

    private void LeaveEmptyBody(StatementSyntax body)
    {
        if (body is BlockSyntax braced)
        {
            foreach (StatementSyntax inner in braced.Statements)
                edit.Erase(inner);
            return;
        }
        edit.Erase(body);
        edit.Insert(body.GetFirstToken().GetPreviousToken().Span.End, " { }");
    }

    private bool HasSuccessor(StatementRange place) =>
        place.Rest.Any(next => !removal.IsGone(next) && (block is null || !block.Contains(place.First) || block.Contains(next)));

    private bool TryDropEmptyBranch(IfStatementSyntax branch)
    {
        ExpressionSyntax condition = branch.Condition;
        ExpressionSyntax? negated = condition is PrefixUnaryExpressionSyntax not && not.IsKind(SyntaxKind.LogicalNotExpression)
            ? not.Operand
            : null;
        if (branch.Else is null || removal.IsGone(branch.Else))
        {
            // The condition does something, so it stays as a statement.
            ExpressionSyntax kept = negated ?? condition;
            edit.Replace(TextSpan.FromBounds(branch.SpanStart, kept.SpanStart),
                kept is InvocationExpressionSyntax or AwaitExpressionSyntax ? "" : "_ = ");
            edit.Replace(branch.CloseParenToken.Span, ";");
            EraseWithInterior(branch.Statement);
            return true;
        }

        var between = TextSpan.FromBounds(branch.CloseParenToken.Span.End, branch.Else.ElseKeyword.Span.End);
        if (branch.Else.Statement is IfStatementSyntax || Syntax.HasRemarks(branch, between))
            return false;
        edit.Replace(condition.Span, negated is null ? "!" + Syntax.AsOperand(condition) : Syntax.WithoutParentheses(negated).ToString());
        edit.Replace(between, "");
        return true;
    }

    private void Unwrap(TryStatementSyntax statement)
    {
        edit.Erase(statement.TryKeyword);
        if (NeedsItsBraces(statement))
            return;
        edit.Erase(statement.Block.OpenBraceToken);
        edit.Erase(statement.Block.CloseBraceToken);
        edit.Shift(Interior(statement.Block), -1);
    }

    // Without them, its locals would be disposed later, or take the place of other things with the same name.
    private bool NeedsItsBraces(TryStatementSyntax statement)
    {
        var place = StatementRange.Of(statement);
        if (place.IsEmbedded)
            return true;

        bool inNewBlock = block is not null
            && block.Contains(place.First)
            && block.IndexOf(statement) == place.FirstIndex
            && block.First.Parent == place.First.Parent;
        StatementSyntax[] freed =
            [.. statement.Block.Statements.Where(inner =>
                !removal.IsGone(inner) && (block is null || block.Contains(statement) || !block.Contains(inner)))];
        StatementSyntax[] neighbours =
            [.. (inNewBlock ? block!.Statements : place.Siblings).Where(other => other != place.First && !removal.IsGone(other))];
        if (freed.Any(Syntax.IsUsingDeclaration)
            && (place.First.Parent is SwitchSectionSyntax && !inNewBlock || neighbours.Any(other => other.SpanStart > statement.SpanStart)))
            return true;

        HashSet<string> names =
            [.. freed.SelectMany(Names.DeclaredBy).Select(declarator => declarator.ChildTokens().First(IsName).ValueText)];
        IEnumerable<SyntaxNode> scope = place.First.Parent is SwitchSectionSyntax { Parent: { } choice } && !inNewBlock
            ? [choice]
            : neighbours;
        return scope.SelectMany(other => other.DescendantTokens())
            .Any(token => IsName(token) && names.Contains(token.ValueText) && !statement.Span.Contains(token.Span));
    }

    private static bool IsName(SyntaxToken token) => token.IsKind(SyntaxKind.IdentifierToken);
}
