using GfpScopes.CodeFixes.Mending;
using GfpScopes.CodeFixes.Planning.Masks;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace GfpScopes.CodeFixes.Providers;

/// <summary>
/// Mends one finding after another, each in the text that the last one left.
/// The batch fixer drops edits that overlap, and nested scopes always do.
/// </summary>
internal sealed class SequentialFixAllProvider : FixAllProvider
{
    public override Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext) =>
        Task.FromResult<CodeAction?>(CodeAction.Create(
            $"Fix all {string.Join(", ", fixAllContext.DiagnosticIds.OrderBy(id => id, StringComparer.Ordinal))}",
            cancellation => FixAsync(fixAllContext.WithCancellationToken(cancellation)),
            fixAllContext.CodeActionEquivalenceKey));

    private static async Task<Solution> FixAsync(FixAllContext context)
    {
        Solution solution = context.Solution;
        IEnumerable<Project> projects = context.Scope == FixAllScope.Solution ? Layers.FromBottom(solution) : [context.Project];
        foreach (Project project in projects)
        {
            ImmutableArray<Diagnostic> reported = context.Scope == FixAllScope.Document && context.Document is { } only
                ? await context.GetDocumentDiagnosticsAsync(only).ConfigureAwait(false)
                : await context.GetAllDiagnosticsAsync(project).ConfigureAwait(false);
            if (!reported.IsEmpty)
                solution = await FixProjectAsync(project, solution.GetProject(project.Id)!, reported, context).ConfigureAwait(false);

            // Marks in the projects below show more of this one's methods to rent.
            Project current = solution.GetProject(project.Id)!;
            if (context.DiagnosticIds.Contains(RuleIds.UndeclaredReclaim) && Layers.HasChangedBelow(current, context.Solution))
            {
                reported = await Layers.UnmarkedInAsync(current, context.CancellationToken).ConfigureAwait(false);
                solution = await FixProjectAsync(current, current, reported, context).ConfigureAwait(false);
            }
        }
        return solution;
    }

    private static async Task<Solution> FixProjectAsync(
        Project original, Project current, ImmutableArray<Diagnostic> reported, FixAllContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        List<(string Id, Location Location)> pending = [];
        foreach (Diagnostic diagnostic in reported.OrderBy(diagnostic => diagnostic.Location.GetLineSpan().Path, StringComparer.Ordinal)
            .ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start))
        {
            if (DocumentOf(diagnostic, original) is { } document
                && await PlaceNowAsync(diagnostic, document, current, cancellation).ConfigureAwait(false) is { } place)
            {
                pending.Add((diagnostic.Id, place));
            }
        }

        if (pending.Count == 0
            || await ProjectFiles.OpenAsync(current, reported, cancellation).ConfigureAwait(false) is not { } files)
        {
            return current.Solution;
        }

        // dotnet format passes the key of the first action that it meets. If that is a guess, the sure fixes still apply.
        Location[] suggestions = [.. pending.Where(item => item.Id == RuleIds.UndeclaredReclaim).Select(item => item.Location)];
        Draft draft = new MarkBatch(files, cancellation).Apply(files.Original, suggestions);
        var mender = new Mender(files, mayGuess: false, cancellation);
        bool dropsRestriction = context.CodeActionEquivalenceKey == ScopeCodeFixProvider.FullMaskOnlyKey;

        // Mending one finding can make way for another that had no fix.
        while (pending.RemoveAll(TryMend) > 0)
            cancellation.ThrowIfCancellationRequested();
        return files.Save(draft);

        bool TryMend((string Id, Location Location) item)
        {
            if (Mender.Find(draft, item.Id, item.Location) is not { } finding)
                return true;
            Mended? mended = mender.Mend(draft, finding);
            if (mended is not null && dropsRestriction && finding.Id == RuleIds.MaskJustInCase)
                mended = mender.Mend(draft, finding, MaskPlanner.FullMaskAlone);
            draft = mended?.Draft ?? draft;
            return mended is not null;
        }
    }

    // A file that an earlier project shares has been mended for that one, and may have findings that only this one sees.
    private static async Task<Location?> PlaceNowAsync(
        Diagnostic diagnostic, Document reportedIn, Project current, CancellationToken cancellation)
    {
        if (current.GetDocument(reportedIn.Id) is not { } now
            || await now.GetSyntaxTreeAsync(cancellation).ConfigureAwait(false) is not { } tree)
        {
            return null;
        }
        IEnumerable<TextChange> changes = await now.GetTextChangesAsync(reportedIn, cancellation).ConfigureAwait(false);
        int position = Draft.Follow(changes, diagnostic.Location.SourceSpan.Start);
        return position < tree.Length ? tree.GetLocation(new TextSpan(position, 0)) : null;
    }

    private static Document? DocumentOf(Diagnostic diagnostic, Project project) =>
        project.GetDocument(diagnostic.Location.SourceTree)
        ?? project.Documents.FirstOrDefault(document =>
            document.FilePath is not null && document.FilePath == diagnostic.Location.GetLineSpan().Path);
}
