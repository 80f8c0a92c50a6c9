namespace GfpScopes.CodeFixes.Editing;

/// <summary>The text that goes around statements.</summary>
/// <param name="Header"><c>using (…)</c>, <c>lock (…)</c> or <c>try</c>.</param>
internal sealed record BlockText(string Header)
{
    /// <summary>Declarations, which go above the comments of the first statement.</summary>
    public IReadOnlyList<string> Declarations { get; init; } = [];

    /// <summary>Lines directly above the header.</summary>
    public IReadOnlyList<string> Lead { get; init; } = [];

    /// <summary>The lines of a finally clause.</summary>
    public IReadOnlyList<string>? Finally { get; init; }

    /// <summary>Whether the comments and directives above the first statement belong inside the block.</summary>
    public bool TakesLeadingTrivia { get; init; }

    /// <summary>Whether the header stands for the first statement, and so takes over the comment beside it.</summary>
    public bool ReplacesFirst { get; init; }
}

/// <summary>Puts braces around statements.</summary>
internal static class Blocks
{
    /// <returns>False if the braces would land in different <c>#if</c> branches.</returns>
    public static bool Wrap(SourceEdit edit, StatementRange range, BlockText block)
    {
        Layout layout = edit.Layout;
        StatementSyntax first = block.TakesLeadingTrivia ? range.First : Syntax.WithoutLabels(range.First);
        if (!layout.OwnLines(first, range.Last))
        {
            edit.Insert(first.SpanStart, Inline([.. block.Declarations, .. block.Lead, block.Header, "{"]) + " ", Placement.OpensBlock);
            string closing = block.Finally is null ? " }" : $" }} finally {{ {Inline(block.Finally)} }}";
            edit.Insert(range.Last.Span.End, closing, Placement.ClosesBlock);
            return Directives.InOneBranch(first, first.SpanStart, range.Last.Span.End);
        }

        int start = layout.LineOf(block.TakesLeadingTrivia ? StartOfTrivia(first, range.Last) : first.SpanStart).Start;
        int end = EndOfDirectives(range.Last, start);
        int column = Syntax.WithoutLabels(first).SpanStart;
        string comment = block.ReplacesFirst ? CutCommentBeside(edit, first) : "";
        edit.InsertLines(Math.Min(start, layout.StartWithComments(first)), block.Declarations, column, -1, Placement.BeforeBlock);
        edit.InsertLines(start, [.. block.Lead, .. layout.Opening(block.Header, comment)], column, -1, Placement.OpensBlock);
        edit.Shift(TextSpan.FromBounds(start, end), 1);
        edit.InsertLines(end, block.Finally is null ? ["}"] : layout.Finally(block.Finally), column, -1, Placement.ClosesBlock);
        return Directives.InOneBranch(first, start, end);
    }

    public static void AddFinally(SourceEdit edit, TryStatementSyntax statement, IReadOnlyList<string> body)
    {
        Layout layout = edit.Layout;
        if (!layout.OwnLines(statement, statement))
        {
            edit.Insert(statement.Span.End, $" finally {{ {Inline(body)} }}");
            return;
        }
        if (!layout.BraceOnOwnLine)
            edit.Insert(statement.Span.End, " finally {");
        edit.InsertLines(statement.FullSpan.End, layout.Finally(body).Skip(1), statement.SpanStart);
    }

    /// <summary>Makes a statement the first of a block, which may be empty.</summary>
    public static void Prepend(SourceEdit edit, BlockSyntax block, string statement)
    {
        if (edit.Layout.StartsLine(block.CloseBraceToken.SpanStart) && block.OpenBraceToken.TrailingTrivia.Any(SyntaxKind.EndOfLineTrivia))
            edit.InsertLines(block.OpenBraceToken.FullSpan.End, [statement], block.CloseBraceToken.SpanStart, levels: 1);
        else
            edit.Insert(block.OpenBraceToken.Span.End, " " + statement);
    }

    /// <summary>Gives an embedded statement braces, so that others can stand beside it.</summary>
    public static SourceEdit AddBraces(StatementSyntax statement)
    {
        var edit = new SourceEdit(statement);
        Layout layout = edit.Layout;
        int owner = statement.Parent!.SpanStart;
        SyntaxToken before = statement.GetFirstToken().GetPreviousToken();
        if (!layout.EndsLine(statement))
        {
            edit.Insert(statement.SpanStart, "{ ");
            edit.Insert(statement.Span.End, " }");
            return edit;
        }

        if (!layout.StartsLine(statement.SpanStart))
        {
            string indent = layout.IndentAt(owner);
            int gap = before.TrailingTrivia.All(Syntax.IsLayout) ? before.Span.End : statement.SpanStart;
            string brace = layout.BraceOnOwnLine ? layout.NewLine + indent + "{" : " {";
            edit.Replace(TextSpan.FromBounds(gap, statement.SpanStart), brace + layout.NewLine + indent + layout.Unit);
            edit.Shift(statement.Span, 1);
        }
        else
        {
            if (layout.BraceOnOwnLine)
                edit.InsertLines(statement.FullSpan.Start, ["{"], owner);
            else
                edit.Insert(before.Span.End, " {");

            // A using stacked on another is not indented yet.
            if (layout.IndentAt(statement.SpanStart) == layout.IndentAt(owner))
                edit.Shift(statement.FullSpan, 1);
        }
        edit.InsertLines(statement.FullSpan.End, ["}"], owner);
        return edit;
    }

    /// <summary>Spreads the outermost one-line block around a statement over lines.</summary>
    /// <returns>Null if there is none, or if a comment is in the way.</returns>
    public static SourceEdit? SpreadAround(StatementSyntax statement)
    {
        var edit = new SourceEdit(statement);
        Layout layout = edit.Layout;
        BlockSyntax? block = statement.Ancestors().OfType<BlockSyntax>()
            .LastOrDefault(outer => layout.LineOf(outer.SpanStart) == layout.LineOf(outer.Span.End));
        if (block is null)
            return null;
        var withGap = TextSpan.FromBounds(block.OpenBraceToken.GetPreviousToken().Span.End, block.Span.End);
        if (Syntax.HasRemarks(block.Parent!, withGap))
            return null;

        string line = layout.NewLine + layout.IndentAt(block.SpanStart);
        if (layout.BraceOnOwnLine && !layout.StartsLine(block.SpanStart))
            edit.ReplaceGapBefore(block.OpenBraceToken, line);
        foreach (StatementSyntax inner in block.Statements)
            edit.ReplaceGapBefore(inner.GetFirstToken(), line + layout.Unit);
        edit.ReplaceGapBefore(block.CloseBraceToken, line);
        return edit;
    }

    private static string Inline(IEnumerable<string> lines) => string.Join(" ", lines.Select(line => line.Trim()).Select(CloseLineComment));

    private static string CloseLineComment(string line) =>
        SyntaxFactory.ParseTokens(line)
            .SelectMany(token => token.GetAllTrivia())
            .FirstOrDefault(trivia => trivia.IsKind(SyntaxKind.SingleLineCommentTrivia)) is { Span.Length: > 0 } comment
            ? $"{line.Substring(0, comment.SpanStart)}/*{comment.ToString().Substring(2).Replace("*/", "* /")} */"
            : line;

    // Directives that end what began above, or begin what goes on below, stay outside the block.
    private static int StartOfTrivia(StatementSyntax first, StatementSyntax last)
    {
        int start = -1;
        foreach (SyntaxTrivia trivia in first.GetLeadingTrivia().Where(trivia => !Syntax.IsLayout(trivia)))
        {
            if (Directives.Related(trivia)
                .Any(related => related.SpanStart < first.FullSpan.Start
                    || related.SpanStart > last.GetLastToken().GetNextToken(includeZeroWidth: true).SpanStart))
                start = -1;
            else if (start < 0 && !trivia.IsKind(SyntaxKind.DisabledTextTrivia))
                start = trivia.SpanStart;
        }
        return start < 0 ? first.SpanStart : start;
    }

    // The #endif or #endregion of a directive that begins in the block belongs in the block.
    private static int EndOfDirectives(StatementSyntax last, int start) =>
        last.GetLastToken().GetNextToken(includeZeroWidth: true).LeadingTrivia
            .Where(trivia => trivia.Kind() is SyntaxKind.EndIfDirectiveTrivia or SyntaxKind.EndRegionDirectiveTrivia
                && Directives.Related(trivia).Min(related => related.SpanStart) is int begin && begin >= start && begin < last.Span.End)
            .Select(trivia => trivia.FullSpan.End)
            .DefaultIfEmpty(last.FullSpan.End)
            .Max();

    private static string CutCommentBeside(SourceEdit edit, StatementSyntax statement)
    {
        string comment = statement.GetTrailingTrivia().ToFullString().TrimEnd();
        if (!edit.Layout.EndsLine(statement) || comment.Contains("\n"))
            return "";
        edit.Cut(new TextSpan(statement.Span.End, comment.Length));
        return comment;
    }
}
