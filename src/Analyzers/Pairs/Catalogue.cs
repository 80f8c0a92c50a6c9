using System.Text;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>The built-in pairs, read from Catalogue.txt once in each process.</summary>
internal static class Catalogue
{
    public static ImmutableArray<PairDefinition> Pairs { get; } = Read().Pairs.Select(line => line.Definition).ToImmutableArray();

    private static ILookup<string, string> TypesByMember { get; } =
        Pairs.SelectMany(line => new[] { line.Open, line.Close }).ToLookup(name => name.Member, name => name.Type);

    public static PairsFile Read()
    {
        using Stream stream = typeof(Catalogue).Assembly.GetManifestResourceStream("Catalogue.txt");
        return PairsFileParser.Parse(SourceText.From(stream, Encoding.UTF8), CancellationToken.None);
    }

    /// <summary>
    /// The lines that <c>off name</c> removes, for a member, a type or a namespace. A pair goes whole,
    /// because a close that stayed without one of its opens would look like a fault.
    /// </summary>
    public static IEnumerable<PairDefinition> Named(string name)
    {
        var named = new HashSet<string>(Pairs.Where(line => IsWithin(line.Open, name) || IsWithin(line.Close, name)).Select(PairOf));
        return Pairs.Where(line => named.Contains(PairOf(line)));
    }

    /// <summary>Whether a line opens or closes with the member.</summary>
    public static bool Lists(ISymbol member) =>
        TypesByMember.Contains(member.Name) && member.ContainingType is { } type && TypesByMember[member.Name].Contains(TypeNames.Of(type));

    private static bool IsWithin(MemberName member, string name) => (member + ".").StartsWith(name + ".", StringComparison.Ordinal);

    private static string PairOf(PairDefinition line) => (line.Options & PairOptions.Value) != 0
        ? line.Name!
        : $"{Pairs.First(other => other.Open == line.Open).Close} {line.Name}";
}
