using GfpScopes.CodeFixes.Providers;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace GfpScopes.CodeFixes.Tests.Harness;

/// <summary>Drives the fixes through the public API, as hosts do.</summary>
internal static class Fixer
{
    private static readonly ScopeCodeFixProvider s_provider = new();

    public static async Task<List<CodeAction>> ActionsAsync(this Project project, Diagnostic finding)
    {
        List<CodeAction> actions = [];
        await s_provider.RegisterCodeFixesAsync(new CodeFixContext(project.GetDocument(finding.Location.SourceTree)!, finding, (action, _) => actions.Add(action), default));
        return actions;
    }

    public static async Task<Project> ApplyAsync(this Project project, CodeAction action) =>
        (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution.GetProject(project.Id)!;

    public static async Task<Project> FixAllAsync(this Project project, string id, FixAllScope scope = FixAllScope.Solution, string? key = null, Diagnostic[]? findings = null)
    {
        var context = new FixAllContext(project.Documents.First(), s_provider, scope, key ?? id, [id], new Findings(id, findings), default);
        return await project.ApplyAsync((await s_provider.GetFixAllProvider().GetFixAsync(context))!);
    }

    /// <summary>As <c>dotnet format analyzers</c>: one Fix All for each rule that is reported at the start.</summary>
    public static async Task<Project> FormatAsync(this Project project, DiagnosticSeverity atLeast = DiagnosticSeverity.Warning, bool lastRuleFirst = false)
    {
        Diagnostic[]? findings = await project.FindingsAsync(atLeast);
        IEnumerable<string> rules = findings.Select(finding => finding.Id).Intersect(s_provider.FixableDiagnosticIds).Order(StringComparer.Ordinal);
        foreach (string id in lastRuleFirst ? rules.Reverse() : rules)
            (project, findings) = (await project.FixAllAsync(id, findings: findings), null);
        return project;
    }

    private sealed class Findings(string id, Diagnostic[]? known) : FixAllContext.DiagnosticProvider
    {
        public override async Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken)
        {
            Diagnostic[]? own = project.Solution.ProjectIds.Count == 1 ? known : null;
            return (own ?? await project.FindingsAsync(DiagnosticSeverity.Info)).Where(finding => finding.Id == id);
        }

        public override async Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) =>
            (await GetAllDiagnosticsAsync(document.Project, cancellationToken)).Where(finding => finding.Location.SourceTree?.FilePath == document.FilePath);

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult<IEnumerable<Diagnostic>>([]);
    }
}
