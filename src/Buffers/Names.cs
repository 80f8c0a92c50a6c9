namespace GfpScopes.Buffers;

/// <summary>What masks and shrinkers are called in messages and in metrics' tags.</summary>
internal static class Names
{
    private const int MaxLength = 200;

    // Gfp.Reclaim and Gfp.NoIo are the same value, and Enum.ToString may pick either name.
    public static string Of(Gfp mask) => mask == Gfp.NoIo ? nameof(Gfp.NoIo) : mask.ToString();

    // ToString tells two shrinkers of one class apart, but by default it is the long, namespace-qualified name.
    public static string OfShrinker(object shrinker)
    {
        Type type = shrinker.GetType();
        string typeName = NameInSource(type);
        return shrinker.ToString() is { Length: > 0 } text && text != type.ToString() && !ListsFields(text, typeName)
            ? text
            : typeName;
    }

    public static string Shorten(string name) => name.Length <= MaxLength ? name : name.Remove(MaxLength - 3) + "...";

    // A record's generated ToString is "Name { Field = value }", or in F# "{ Field = value }". Fields can be secrets.
    private static bool ListsFields(string text, string typeName) =>
        text.StartsWith(typeName.Split('`')[0] + " {", StringComparison.Ordinal)
        || text.StartsWith("{ ", StringComparison.Ordinal);

    // The compiler calls a file-local type "<File>F0123__Name".
    private static string NameInSource(Type type) =>
        type.Name[0] == '<' && type.Name.LastIndexOf("__", StringComparison.Ordinal) is > 0 and int separator
            ? type.Name.Substring(separator + 2)
            : type.Name;
}
