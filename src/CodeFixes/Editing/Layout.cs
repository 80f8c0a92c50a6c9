namespace GfpScopes.CodeFixes.Editing;

/// <summary>How the code around a node is laid out. New text copies it, since most projects configure no formatter.</summary>
internal sealed class Layout
{
    private readonly SourceText _text;

    public Layout(SyntaxNode node)
    {
        _text = node.SyntaxTree.GetText();
        NewLine = FindNewLine(node.SpanStart);
        bool IsLastOnLine(SyntaxToken brace) => LineOf(brace.GetNextToken().SpanStart) != LineOf(brace.SpanStart);
        SyntaxToken[] braces = [.. BracesAround(node).Where(brace => !brace.IsMissing && IsLastOnLine(brace)).Take(4)];
        BraceOnOwnLine = braces.Length == 0 || StartsLine(braces[0].SpanStart);
        Unit = braces.Select(UnitInside).FirstOrDefault(unit => unit.Length > 0) ?? "    ";
    }

    public string NewLine { get; }

    /// <summary>One level of indentation.</summary>
    public string Unit { get; }

    public bool BraceOnOwnLine { get; }

    public TextLine LineOf(int position) => _text.Lines.GetLineFromPosition(position);

    public string IndentAt(int position)
    {
        TextLine line = LineOf(position);
        int end = line.Start;
        while (end < line.End && _text[end] is ' ' or '\t')
            end++;
        return _text.ToString(TextSpan.FromBounds(line.Start, end));
    }

    public bool StartsLine(int position) => LineOf(position).Start + IndentAt(position).Length == position;

    public bool IsBlank(TextLine line) => IndentAt(line.Start).Length == line.Span.Length;

    /// <summary>Whether only comments follow the node on its last line.</summary>
    public bool EndsLine(SyntaxNode node) =>
        node.FullSpan.End == _text.Length || node.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia);

    /// <summary>Whether whole lines can be put above <paramref name="first"/> and below <paramref name="last"/>.</summary>
    public bool OwnLines(SyntaxNode first, SyntaxNode last) => StartsLine(first.SpanStart) && EndsLine(last);

    /// <summary>The start of the comment lines directly above a node that starts its line, or else of that line.</summary>
    public int StartWithComments(SyntaxNode node)
    {
        int start = LineOf(node.SpanStart).Start;
        foreach (SyntaxTrivia trivia in node.GetLeadingTrivia().Reverse())
        {
            if (Syntax.IsComment(trivia) && StartsLine(trivia.SpanStart))
                start = LineOf(trivia.SpanStart).Start;
            else if (trivia.HasStructure || trivia.IsKind(SyntaxKind.DisabledTextTrivia) || IsBlank(LineOf(trivia.SpanStart)))
                break;
        }
        return start;
    }

    /// <summary>The lines of a span, without the indentation of the first.</summary>
    public string[] LinesOf(TextSpan span)
    {
        string indent = IndentAt(span.Start);
        return [.. _text.ToString(span)
            .TrimEnd()
            .Split('\n')
            .Select(line => (line.StartsWith(indent, StringComparison.Ordinal) ? line.Substring(indent.Length) : line).TrimEnd('\r'))];
    }

    public IEnumerable<string> Indented(IEnumerable<string> lines) => lines.Select(line => line.Length == 0 ? line : Unit + line);

    /// <summary>A header with its opening brace, and a comment that stood beside it.</summary>
    public string[] Opening(string header, string comment = "") => BraceOnOwnLine ? [header + comment, "{"] : [header + " {" + comment];

    /// <summary>The end of a try block, and its finally clause.</summary>
    public string[] Finally(IEnumerable<string> body) =>
        BraceOnOwnLine ? ["}", "finally", "{", .. Indented(body), "}"] : ["} finally {", .. Indented(body), "}"];

    private static IEnumerable<SyntaxToken> BracesAround(SyntaxNode node) =>
        node.AncestorsAndSelf().SelectMany(ancestor => ancestor.ChildTokens().Where(token => token.IsKind(SyntaxKind.OpenBraceToken)))
            .Concat(node.SyntaxTree.GetRoot().DescendantNodes().OfType<BlockSyntax>().Select(block => block.OpenBraceToken));

    private string UnitInside(SyntaxToken brace)
    {
        string outer = IndentAt(brace.Parent!.ChildTokens().LastOrDefault(token => token.IsKind(SyntaxKind.CloseBraceToken)).SpanStart);
        string inner = IndentAt(brace.GetNextToken().SpanStart);
        return inner.StartsWith(outer, StringComparison.Ordinal) ? inner.Substring(outer.Length) : "";
    }

    private string FindNewLine(int position)
    {
        TextLine line = LineOf(position);
        if (line.End == line.EndIncludingLineBreak)
            line = _text.Lines[0];
        return _text.ToString(TextSpan.FromBounds(line.End, line.EndIncludingLineBreak)) is ("\r\n" or "\r") and var found ? found : "\n";
    }
}
