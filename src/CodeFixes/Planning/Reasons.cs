using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>Comments that say why a scope is there. They state only what the analysis knows.</summary>
internal static class Reasons
{
    public static string[] Comment(FixContext context) =>
        context.Property(DiagnosticProperties.Lock) is { Length: > 0 } name
            ? [$"// Reclaim must not block on {string.Join(" ", name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))}."]
            : [];

    public static IEnumerable<Plan> AddComment(FixContext context)
    {
        if (Comment(context) is not [string comment] || Syntax.StatementOf(context.Node) is not { } statement)
            yield break;
        var edit = new SourceEdit(statement);
        if (!edit.Layout.StartsLine(statement.SpanStart))
            yield break;
        edit.InsertBefore(statement, comment);
        yield return new Plan("Name the lock in a comment", edit);
    }
}
