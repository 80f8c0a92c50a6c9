namespace GfpScopes.CodeFixes.Editing;

/// <summary>Adds attributes to declarations.</summary>
internal static class Attributes
{
    /// <summary>It gets a line of its own, below the comments, if the declaration starts one.</summary>
    /// <param name="declaration">A member or an accessor.</param>
    /// <param name="type">The attribute's type, as it can be spelt there.</param>
    /// <param name="arguments">With their parentheses.</param>
    public static SourceEdit Add(SyntaxNode declaration, string type, string arguments = "")
    {
        string attribute = $"[{type.Substring(0, type.Length - nameof(Attribute).Length)}{arguments}]";
        var edit = new SourceEdit(declaration);
        if (edit.Layout.StartsLine(declaration.SpanStart))
            edit.InsertLines(edit.Layout.LineOf(declaration.SpanStart).Start, [attribute], declaration.SpanStart);
        else
            edit.Insert(declaration.SpanStart, attribute + " ");
        return edit;
    }
}
