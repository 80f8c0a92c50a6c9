using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.TestKit;

/// <summary>Compares diagnostics with the <c>// expect: GFP101</c> marks in a source.</summary>
public static partial class Verdicts
{
    /// <summary>
    /// Every marked rule must be reported on its line, and no other warning at all, with nullable reference types off and on.
    /// An info rule is compared only if the source marks it somewhere.
    /// </summary>
    public static async Task CheckAsync(string source, IEnumerable<MetadataReference>? references = null, params AdditionalText[] files)
    {
        CSharpCompilation compilation = Compilations.Create(source, references);
        foreach (NullableContextOptions nullable in (NullableContextOptions[])[NullableContextOptions.Disable, NullableContextOptions.Enable])
            await CheckAsync(source, compilation.WithOptions(compilation.Options.WithNullableContextOptions(nullable)), files);
    }

    private static async Task CheckAsync(string source, Compilation compilation, AdditionalText[] files)
    {
        string[] lines = source.Split('\n');
        (int Line, string Id)[] expected =
        [
            .. lines.SelectMany((text, index) => Mark().Match(text).Groups["id"].Captures.Select(id => (index + 1, id.Value))),
        ];
        Diagnostic[] found =
        [
            .. (await compilation.ThrowIfBroken().AnalyzeAsync(files))
                .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning || expected.Any(mark => mark.Id == diagnostic.Id)),
        ];
        if (found.Select(diagnostic => (diagnostic.Line(), diagnostic.Id)).Order().SequenceEqual(expected.Order()))
            return;

        IEnumerable<string> missing = expected
            .Where(mark => !found.Any(diagnostic => (diagnostic.Line(), diagnostic.Id) == mark))
            .Select(mark => $"missing {mark.Id} on line {mark.Line}: {lines[mark.Line - 1].Trim()}");
        IEnumerable<string> unexpected = found
            .Where(diagnostic => expected.Count(mark => mark == (diagnostic.Line(), diagnostic.Id)) < found.Count(other => other.Id == diagnostic.Id && other.Line() == diagnostic.Line()))
            .Select(diagnostic => $"unexpected {diagnostic}");
        throw new InvalidOperationException(string.Join('\n', [$"Nullable: {compilation.Options.NullableContextOptions}", .. missing, .. unexpected]));
    }

    [GeneratedRegex(@"// expect:(?:[ ,]+(?<id>GFP\d{3}))+")]
    private static partial Regex Mark();
}
