namespace GfpScopes.Analyzers.Scopes;

/// <summary>Picks the leak that a message names.</summary>
internal static class Leaks
{
    public static Leak? First(IEnumerable<Leak> leaks) =>
        leaks.OrderBy(leak => leak.Witness?.SpanStart ?? int.MaxValue).Cast<Leak?>().FirstOrDefault();

    /// <summary>What stands above the open, as an enclosing <c>using</c> does, is blamed last: it only adds to an earlier throw.</summary>
    public static Leak? Likeliest(IEnumerable<Leak> leaks) => leaks
        .OrderByDescending(leak => leak.Entry.Risk)
        .ThenBy(leak => leak.Witness?.SpanStart < leak.Entry.Site!.Syntax.SpanStart)
        .ThenBy(leak => leak.Witness?.SpanStart ?? int.MaxValue)
        .Cast<Leak?>()
        .FirstOrDefault();
}
