using GfpScopes.Analyzers.Pairs;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>Connects drafts with the project that they come from, and with the projects that share its files.</summary>
internal sealed class ProjectFiles
{
    private readonly Project _project;
    private readonly ILookup<string, Document> _documents;
    private readonly Dictionary<ProjectId, Draft> _sharers = [];

    private ProjectFiles(Project project, Draft original)
    {
        _project = project;
        _documents = project.Documents.ToLookup(document => document.FilePath ?? document.Name);
        Original = original;
    }

    /// <summary>The project before any edit.</summary>
    public Draft Original { get; }

    /// <param name="project">The project to mend.</param>
    /// <param name="findings">What is to be mended. Other projects are compiled only if they share its files.</param>
    /// <param name="cancellation">Stops the compilations.</param>
    public static async Task<ProjectFiles?> OpenAsync(
        Project project, IEnumerable<Diagnostic> findings, CancellationToken cancellation)
    {
        if (await DraftOfAsync(project, cancellation).ConfigureAwait(false) is not { } original)
            return null;

        var files = new ProjectFiles(project, original);
        IEnumerable<Project> sharers = findings
            .SelectMany(finding => finding.AdditionalLocations.Append(finding.Location))
            .Select(location => location.GetLineSpan().Path ?? "")
            .Distinct()
            .SelectMany(files.SharersOf)
            .Distinct();
        foreach (Project sharer in sharers)
        {
            if (await DraftOfAsync(sharer, cancellation).ConfigureAwait(false) is { } draft)
                files._sharers[sharer.Id] = draft;
        }
        return files;
    }

    /// <summary>Whether the file is no generator's output, can be checked in all its projects, and saves without loss.</summary>
    public bool CanEdit(SyntaxTree tree) =>
        _documents.Contains(tree.FilePath)
        && SharersOf(tree.FilePath).All(sharer => _sharers.ContainsKey(sharer.Id))
        && !WasMisread(tree.GetText());

    public Dialect DialectOf(SyntaxTree tree)
    {
        Project[] projects = [_project, .. SharersOf(tree.FilePath)];
        LanguageVersion lowest = projects.Select(project => project.ParseOptions).Append(tree.Options)
            .OfType<CSharpParseOptions>().Min(options => options.LanguageVersion);
        return new Dialect(lowest, PrefersUsingDeclaration(tree))
        {
            IsShared = projects.Length > 1,
            MixesNullable = projects.Select(HasAnnotations).Distinct().Count() > 1,
        };
    }

    /// <summary>The other projects that compile a file, each with the draft's edits and its own tree of that file.</summary>
    public IEnumerable<(Draft Project, SyntaxTree Tree)> OthersWith(SyntaxTree tree, Draft draft)
    {
        foreach (Draft sharer in SharersOf(tree.FilePath).Select(project => _sharers[project.Id]))
        {
            Draft edited = sharer.WithTrees(
                from ours in draft.ChangedOriginals
                join theirs in sharer.Compilation.SyntaxTrees on ours.FilePath equals theirs.FilePath
                select (theirs, theirs.WithChangedText(draft.Current(ours).GetText())));

            // Another project's copy can lag behind while the user types.
            SyntaxTree? same = edited.Compilation.SyntaxTrees.FirstOrDefault(other => other.FilePath == tree.FilePath);
            if (same is not null && same.GetText().ContentEquals(tree.GetText()))
                yield return (edited, same);
        }
    }

    /// <summary>The solution with the draft's files. A file that several projects compile changes in all of them.</summary>
    public Solution Save(Draft draft)
    {
        Solution solution = _project.Solution;
        foreach (SyntaxTree original in draft.ChangedOriginals)
        {
            if (_project.GetDocument(original) is not { } document)
                continue;
            foreach (DocumentId id in document.GetLinkedDocumentIds().Add(document.Id))
                solution = solution.WithDocumentText(id, draft.Current(original).GetText());
        }
        return solution;
    }

    private static async Task<Draft?> DraftOfAsync(Project project, CancellationToken cancellation) =>
        await project.GetCompilationAsync(cancellation).ConfigureAwait(false) is { } compilation
            ? new Draft(compilation, PairSources.FilesIn(project.AnalyzerOptions), cancellation)
            : null;

    private static bool HasAnnotations(Project project) =>
        project.CompilationOptions?.NullableContextOptions.AnnotationsEnabled() == true;

    private IEnumerable<Project> SharersOf(string path) =>
        _documents[path].SelectMany(document => document.GetLinkedDocumentIds())
            .Select(id => _project.Solution.GetProject(id.ProjectId))
            .OfType<Project>()
            .Where(project => project.Id != _project.Id);

    private bool? PrefersUsingDeclaration(SyntaxTree tree) =>
        _project.AnalyzerOptions.AnalyzerConfigOptionsProvider.GetOptions(tree)
            .TryGetValue("csharp_prefer_simple_using_statement", out string? setting)
        && bool.TryParse(setting.Split(':')[0].Trim(), out bool preferred)
            ? preferred
            : null;

    // A legacy code page that is read as UTF-8 loses its letters, and saving would write that loss to disk.
    // The checksum is of the bytes read, so it tells such a file from one that really holds a replacement character.
    private static bool WasMisread(SourceText text) =>
        text.ToString() is var decoded && decoded.Contains("\uFFFD")
        && !text.GetChecksum().SequenceEqual(SourceText.From(decoded, text.Encoding, text.ChecksumAlgorithm).GetChecksum());
}
