using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Merges the catalogue with a project's pairs files.</summary>
internal static class PairSources
{
    // An editor makes a compilation for each keystroke, but keeps the text of a file that did not change.
    private static readonly ConditionalWeakTable<SourceText, PairsFile> Parsed = new();

    public static ImmutableArray<PairDefinition> Load(ImmutableArray<AdditionalText> files, CancellationToken cancellation)
    {
        // Sorted, so that the result does not depend on the order in which a host lists them.
        PairsFile[] users = files.Where(file => IsPairsFile(file.Path))
            .OrderBy(file => file.Path, StringComparer.Ordinal)
            .Select(file => file.GetText(cancellation)).OfType<SourceText>()
            .Select(text => Read(text, cancellation))
            .ToArray();
        return users.Length == 0 ? Catalogue.Pairs : Merge(users);
    }

    public static PairsFile Read(SourceText text, CancellationToken cancellation) =>
        Parsed.GetValue(text, key => PairsFileParser.Parse(key, cancellation));

    /// <summary>ScopePairs.txt, with or without more parts (Ui.ScopePairs.txt, ScopePairs.Ui.txt), and Unity's Name.GfpScopes.Analyzers.additionalfile.</summary>
    public static bool IsPairsFile(string? path)
    {
        string name = "." + path?.Substring(path.LastIndexOfAny(['/', '\\']) + 1).ToUpperInvariant();
        return name.Contains(".SCOPEPAIRS.")
            ? name.EndsWith(".TXT", StringComparison.Ordinal) || name.EndsWith(".ADDITIONALFILE", StringComparison.Ordinal)
            : name.EndsWith(".GFPSCOPES.ANALYZERS.ADDITIONALFILE", StringComparison.Ordinal);
    }

    private static ImmutableArray<PairDefinition> Merge(PairsFile[] users)
    {
        var off = new HashSet<PairDefinition>(users.SelectMany(file => file.SwitchedOff).Select(line => line.Name).Distinct().SelectMany(Catalogue.Named));

        // A repeated line replaces the earlier one where that stood, since the first line of an open names its usual close.
        return Catalogue.Pairs.Where(line => !off.Contains(line))
            .Concat(users.SelectMany(file => file.Pairs).Select(line => line.Definition))
            .GroupBy(line => (line.Open, line.Close))
            .Select(same => same.Aggregate(Replace))
            .ToImmutableArray();
    }

    private static PairDefinition Replace(PairDefinition earlier, PairDefinition later) => later with
    {
        Name = later.Name ?? earlier.Name,
        Held = later.Held.IsEmpty ? earlier.Held : later.Held,
        Free = later.Free.IsEmpty ? earlier.Free : later.Free,
        AcquiredOn = later.AcquiredOn ?? earlier.AcquiredOn,
    };
}
