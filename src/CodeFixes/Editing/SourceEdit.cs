namespace GfpScopes.CodeFixes.Editing;

/// <summary>
/// Collects changes to one file, all in the positions of its unchanged text. Editing text rather than syntax
/// leaves every other character alone, and works on syntax that is newer than the compiler API we build on.
/// </summary>
internal sealed class SourceEdit(SyntaxNode anchor)
{
    private readonly List<(TextChange Change, Placement Placement)> _changes = [];
    private readonly List<NewLines> _newLines = [];
    private readonly List<TextSpan> _erased = [];
    private readonly List<(TextSpan Span, int Levels)> _shifts = [];

    /// <summary>A node in the member that is edited.</summary>
    public SyntaxNode Anchor { get; } = anchor;

    public Layout Layout { get; } = new(anchor);

    private SourceText Text => Anchor.SyntaxTree.GetText();

    public void Replace(TextSpan span, string text) => _changes.Add((new TextChange(span, text), Placement.Inside));

    public void ReplaceGapBefore(SyntaxToken token, string gap) =>
        Replace(TextSpan.FromBounds(token.GetPreviousToken().Span.End, token.SpanStart), gap);

    public void Insert(int position, string text, Placement placement = Placement.Inside) =>
        _changes.Add((new TextChange(new TextSpan(position, 0), text), placement));

    /// <summary>Inserts whole lines, <paramref name="levels"/> deeper than the line of <paramref name="alignWith"/> ends up.</summary>
    public void InsertLines(
        int lineStart, IEnumerable<string> lines, int alignWith, int levels = 0, Placement placement = Placement.Inside) =>
        _newLines.Add(new NewLines(lineStart, [.. lines], alignWith, levels, placement));

    /// <summary>Puts a statement before one that is in a statement list.</summary>
    public void InsertBefore(StatementSyntax statement, string text, bool aboveComments = false)
    {
        if (!Layout.StartsLine(statement.SpanStart))
        {
            Insert(statement.SpanStart, text + " ");
            return;
        }

        int lineStart = aboveComments ? Layout.StartWithComments(statement) : Layout.LineOf(statement.SpanStart).Start;
        InsertLines(lineStart, [text], statement.SpanStart);
    }

    /// <summary>Puts a statement after one that is in a statement list.</summary>
    public void InsertAfter(StatementSyntax statement, string text)
    {
        statement = Syntax.WithoutLabels(statement);
        if (Layout.OwnLines(statement, statement))
            InsertLines(statement.FullSpan.End, [text], statement.SpanStart);
        else
            Insert(statement.Span.End, " " + text);
    }

    /// <summary>Removes the node's tokens, and the lines that this empties. Its comments and directives stay.</summary>
    public void Erase(SyntaxNodeOrToken code)
    {
        int start = code.SpanStart;
        foreach (SyntaxTrivia remark in code.AsNode()?.DescendantTrivia()
            .Where(trivia => code.Span.Contains(trivia.Span) && !Syntax.IsLayout(trivia)) ?? [])
        {
            _erased.Add(TextSpan.FromBounds(start, remark.FullSpan.Start));
            start = remark.FullSpan.End;
        }
        _erased.Add(TextSpan.FromBounds(start, code.Span.End));
    }

    /// <summary>Removes text, comments included, that the caller writes elsewhere.</summary>
    public void Cut(TextSpan span) => _erased.Add(span);

    /// <summary>Changes the indentation of the lines that start within the span.</summary>
    public void Shift(TextSpan span, int levels) => _shifts.Add((span, levels));

    /// <summary>The changes in order, with no overlaps.</summary>
    public ImmutableArray<TextChange> ToChanges()
    {
        var eraser = new Eraser(Text, Layout, _erased);
        List<TextSpan> deletions = eraser.Deletions([.. _newLines.Select(lines => (lines.LineStart, lines.Placement))]);
        IEnumerable<(TextChange Change, Placement Placement)> all = _changes
            .Concat(_newLines.Select(lines => (Write(lines), lines.Placement)))
            .Concat(deletions.Select(span => (new TextChange(span, ""), Placement.Inside)))
            .Concat(Indentation(deletions).Select(change => (change, Placement.Indentation)));

        ImmutableArray<TextChange>.Builder changes = ImmutableArray.CreateBuilder<TextChange>();
        int done = 0;
        foreach ((TextChange change, _) in all.OrderBy(item => item.Change.Span.Start)
            .ThenBy(item => !item.Change.Span.IsEmpty)
            .ThenBy(item => item.Placement))
        {
            var rest = TextSpan.FromBounds(Math.Max(done, change.Span.Start), Math.Max(done, change.Span.End));
            if (rest.IsEmpty && (!change.Span.IsEmpty || change.NewText!.Length == 0))
                continue;
            changes.Add(new TextChange(rest, change.NewText!));
            done = rest.End;
        }
        return changes.ToImmutable();
    }

    private int LevelsAt(int lineStart) => _shifts.Where(shift => shift.Span.Contains(lineStart)).Sum(shift => shift.Levels);

    private string Shifted(string indent, int levels) => levels >= 0
        ? indent + string.Concat(Enumerable.Repeat(Layout.Unit, levels))
        : indent.Substring(0, Math.Max(0, indent.Length + (levels * Layout.Unit.Length)));

    private TextChange Write(NewLines lines)
    {
        string indent = Shifted(Layout.IndentAt(lines.AlignWith), LevelsAt(Layout.LineOf(lines.AlignWith).Start) + lines.Levels);
        string text = string.Join(Layout.NewLine, lines.Lines.Select(line => line.Length == 0 ? line : indent + line));
        bool afterUnendedLine = Layout.LineOf(lines.LineStart).Start != lines.LineStart;
        return new TextChange(new TextSpan(lines.LineStart, 0),
            lines.Lines.Length == 0 ? "" : afterUnendedLine ? Layout.NewLine + text : text + Layout.NewLine);
    }

    private IEnumerable<TextChange> Indentation(List<TextSpan> deletions)
    {
        if (_shifts.Count == 0)
            yield break;

        SyntaxNode root = Anchor.SyntaxTree.GetRoot();
        int last = Layout.LineOf(_shifts.Max(shift => shift.Span.End)).LineNumber;
        for (int number = Layout.LineOf(_shifts.Min(shift => shift.Span.Start)).LineNumber; number <= last; number++)
        {
            TextLine line = Text.Lines[number];
            int levels = LevelsAt(line.Start);
            if (levels == 0 || Layout.IsBlank(line)
                || deletions.Exists(span => span.Contains(line.SpanIncludingLineBreak))
                || KeepsItsColumn(root, line))
                continue;
            string indent = Layout.IndentAt(line.Start);
            yield return new TextChange(new TextSpan(line.Start, indent.Length), Shifted(indent, levels));
        }
    }

    // The white space at the start of a line inside a string is part of the string.
    private bool KeepsItsColumn(SyntaxNode root, TextLine line)
    {
        if (Text[line.Start] == '#')
            return true;
        SyntaxToken token = root.FindToken(line.Start);
        if ((token.SpanStart < line.Start && line.Start < token.Span.End)
            || token.Parent!.AncestorsAndSelf()
                .Any(node => node is InterpolatedStringExpressionSyntax && node.SpanStart < line.Start && line.Start < node.Span.End))
        {
            return true;
        }

        SyntaxTrivia trivia = root.FindTrivia(line.Start);
        string disabled = trivia.IsKind(SyntaxKind.DisabledTextTrivia) ? trivia.ToString() : "";
        return disabled.Contains("@\"") || disabled.Contains("@$\"") || disabled.Contains("\"\"\"");
    }

    private sealed record NewLines(int LineStart, string[] Lines, int AlignWith, int Levels, Placement Placement);
}

/// <summary>The order of insertions at one position.</summary>
internal enum Placement
{
    BeforeBlock,
    OpensBlock,
    Inside,
    ClosesBlock,
    Indentation,
}
