namespace GfpScopes.Analyzers.Scopes;

/// <summary>Picks the leak that a message names.</summary>
internal static class Leaks
{
    public static Leak? First(IEnumerable<Leak> leaks) =>
        leaks.OrderBy(leak => leak.Witness?.SpanStart ?? int.MaxValue).Cast<Leak?>().FirstOrDefault();

    public static Leak? Likeliest(IEnumerable<Leak> leaks) =>
        First(leaks.GroupBy(leak => leak.Entry.Risk).OrderBy(alike => alike.Key).LastOrDefault() ?? Enumerable.Empty<Leak>());
}
