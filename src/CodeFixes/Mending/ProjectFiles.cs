using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>Connects drafts with the project that they come from.</summary>
internal sealed class ProjectFiles(Project project)
{
    public async Task<Draft?> OpenAsync(CancellationToken cancellation) =>
        await project.GetCompilationAsync(cancellation).ConfigureAwait(false) is { } compilation
            ? new Draft(compilation, PairSources.FilesIn(project.AnalyzerOptions), cancellation)
            : null;

    /// <summary>Whether the file is one of the project's own, not a generator's output, and can be saved without loss.</summary>
    public bool CanEdit(SyntaxTree tree) =>
        project.Documents.Any(document => (document.FilePath ?? document.Name) == tree.FilePath) && !WasMisread(tree.GetText());

    /// <summary>The user's <c>csharp_prefer_simple_using_statement</c>, or null if they have not chosen.</summary>
    public bool? PrefersUsingDeclaration(SyntaxTree tree) =>
        project.AnalyzerOptions.AnalyzerConfigOptionsProvider.GetOptions(tree).TryGetValue("csharp_prefer_simple_using_statement", out string? setting)
        && bool.TryParse(setting.Split(':')[0].Trim(), out bool preferred)
            ? preferred
            : null;

    /// <summary>The solution with the draft's files. A file that several projects compile changes in all of them.</summary>
    public Solution Save(Draft draft)
    {
        Solution solution = project.Solution;
        foreach (SyntaxTree original in draft.ChangedOriginals)
        {
            if (project.GetDocument(original) is { } document)
                solution = document.GetLinkedDocumentIds().Add(document.Id).Aggregate(solution, (changed, id) => changed.WithDocumentText(id, draft.Current(original).GetText()));
        }
        return solution;
    }

    // A legacy code page that is read as UTF-8 loses its letters, and saving would write that loss to disk.
    // The checksum is of the bytes read, so it tells such a file from one that really holds a replacement character.
    private static bool WasMisread(SourceText text) =>
        text.ToString() is var decoded && decoded.Contains("\uFFFD")
        && !text.GetChecksum().SequenceEqual(SourceText.From(decoded, text.Encoding, text.ChecksumAlgorithm).GetChecksum());
}
