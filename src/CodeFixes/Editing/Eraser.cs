namespace GfpScopes.CodeFixes.Editing;

/// <summary>Works out which white space goes with erased code, so that no empty line or stray blank is left.</summary>
internal sealed class Eraser(SourceText text, Layout layout, List<TextSpan> erased)
{
    /// <param name="insertions">Where new lines go, which decides whether a blank line still separates anything.</param>
    public List<TextSpan> Deletions((int LineStart, Placement Placement)[] insertions)
    {
        List<TextSpan> deletions = [];
        SortedSet<int> emptied = [];
        foreach (int number in erased.Where(span => !span.IsEmpty).SelectMany(LinesTouched).Distinct())
        {
            TextLine line = text.Lines[number];
            if (Remainder(line).Length == 0)
                emptied.Add(number);
            else
                deletions.AddRange(DeletionsWithin(line));
        }

        foreach (int first in emptied.Where(number => !emptied.Contains(number - 1)).ToList())
        {
            int last = first;
            while (emptied.Contains(last + 1))
                last++;
            bool isBetweenLines = first > 0 && last + 1 < text.Lines.Count;
            if (isBetweenLines && SpareBlankLine(text.Lines[first - 1], text.Lines[last + 1], insertions) is { } blank)
                deletions.Add(blank.SpanIncludingLineBreak);
        }
        deletions.AddRange(emptied.Select(number => text.Lines[number].SpanIncludingLineBreak));
        return deletions;
    }

    private TextLine? SpareBlankLine(TextLine above, TextLine below, (int LineStart, Placement Placement)[] insertions)
    {
        Placement[] between =
            [.. insertions.Where(item => item.LineStart > above.Start && item.LineStart <= below.Start)
                .OrderBy(item => item)
                .Select(item => item.Placement)];
        if (between.Length > 0)
        {
            if (between.Last() == Placement.OpensBlock && layout.IsBlank(below))
                return below;
            return between[0] == Placement.ClosesBlock && layout.IsBlank(above) ? above : null;
        }

        if (layout.IsBlank(above) && (layout.IsBlank(below) || Remainder(below).StartsWith("}", StringComparison.Ordinal)))
            return above;
        return layout.IsBlank(below) && Remainder(above).EndsWith("{", StringComparison.Ordinal) ? below : null;
    }

    private IEnumerable<int> LinesTouched(TextSpan span)
    {
        int first = text.Lines.IndexOf(span.Start);
        return Enumerable.Range(first, text.Lines.IndexOf(span.End - 1) - first + 1);
    }

    private bool IsErased(int position) => erased.Exists(span => span.Contains(position));

    private bool IsKept(int position) => !char.IsWhiteSpace(text[position]) && !IsErased(position);

    private string Remainder(TextLine line) =>
        string.Concat(Enumerable.Range(line.Start, line.Span.Length).Where(IsKept).Select(position => text[position]));

    // Each gap takes the blanks after it, or those before it where it ends the line.
    private IEnumerable<TextSpan> DeletionsWithin(TextLine line)
    {
        for (int start = line.Start + layout.IndentAt(line.Start).Length; start < line.End; start++)
        {
            if (!IsErased(start))
                continue;
            int end = start;
            while (end < line.End && !IsKept(end))
                end++;
            while (end == line.End && !IsKept(start - 1))
                start--;
            yield return TextSpan.FromBounds(start, end);
            start = end;
        }
    }
}
