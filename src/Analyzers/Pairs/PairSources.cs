using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Merges the catalogue with a project's pairs files.</summary>
internal static class PairSources
{
    private const string MarkKey = "build_metadata.AdditionalFiles.IsScopePairs";

    // An editor makes a compilation for each keystroke, but keeps the text of a file that did not change.
    private static readonly ConditionalWeakTable<SourceText, PairsFile> Parsed = new();

    /// <summary>The additional files that are pairs files, by their name or because the package's targets mark them so.</summary>
    public static ImmutableArray<AdditionalText> FilesIn(AnalyzerOptions options) =>
        options.AdditionalFiles.Where(file => IsPairsFile(file, options)).ToImmutableArray();

    public static ImmutableArray<PairDefinition> Load(ImmutableArray<AdditionalText> files, CancellationToken cancellation)
    {
        // Sorted, so that the result does not depend on the order in which a host lists them.
        PairsFile[] users = files.OrderBy(file => file.Path, StringComparer.Ordinal)
            .Select(file => file.GetText(cancellation)).OfType<SourceText>()
            .Select(text => Read(text, cancellation))
            .ToArray();
        return users.Length == 0 ? Catalogue.Pairs : Merge(users);
    }

    public static PairsFile Read(SourceText text, CancellationToken cancellation) =>
        Parsed.GetValue(text, key => PairsFileParser.Parse(key, cancellation));

    public static bool IsPairsFile(AdditionalText file, AnalyzerOptions options)
    {
        if (options.AnalyzerConfigOptionsProvider.GetOptions(file).TryGetValue(MarkKey, out string? mark) && mark == "true")
            return true;
        return HasPairsName(file.Path) && !LooksLikeCopy(file.Path);
    }

    /// <summary>"ScopePairs - Copy.txt" and "ScopePairs (1).txt" would bring stale lines back.</summary>
    public static bool LooksLikeCopy(string? path) =>
        HasPairsName(path) && NameOf(path) is var name && name.Contains(" ") && !("." + name).Contains(".SCOPEPAIRS.");

    /// <summary>Any text file with ScopePairs in its name, and Unity's Name.GfpScopes.Analyzers.additionalfile.</summary>
    private static bool HasPairsName(string? path)
    {
        string name = "." + NameOf(path);
        return name.Contains("SCOPEPAIRS")
            ? name.EndsWith(".TXT", StringComparison.Ordinal) || name.EndsWith(".ADDITIONALFILE", StringComparison.Ordinal)
            : name.EndsWith(".GFPSCOPES.ANALYZERS.ADDITIONALFILE", StringComparison.Ordinal);
    }

    private static string NameOf(string? path) => path?.Substring(path.LastIndexOfAny(['/', '\\']) + 1).ToUpperInvariant() ?? "";

    private static ImmutableArray<PairDefinition> Merge(PairsFile[] users)
    {
        var off = new HashSet<PairDefinition>(users.SelectMany(file => file.SwitchedOff)
            .Select(line => line.Name)
            .Distinct()
            .SelectMany(Catalogue.Named));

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
