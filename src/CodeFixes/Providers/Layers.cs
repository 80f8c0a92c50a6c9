using GfpScopes.Analyzers.Rules;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.CodeFixes.Providers;

/// <summary>Lets one Fix All carry <c>[MayReclaim]</c> up through every layer of a solution.</summary>
internal static class Layers
{
    /// <summary>Each project after those that it references.</summary>
    public static IEnumerable<Project> FromBottom(Solution solution) =>
        solution.Projects.Where(project => project.Language == LanguageNames.CSharp).OrderBy(project => Below(project).Count);

    public static bool HasChangedBelow(Project project, Solution before) =>
        project.Solution.GetChanges(before).GetProjectChanges().Any(changed => Below(project).Contains(changed.ProjectId));

    /// <summary>The project's GFP205 suggestions as a host would now report them, without those that are suppressed.</summary>
    public static async Task<ImmutableArray<Diagnostic>> UnmarkedInAsync(Project project, CancellationToken cancellation)
    {
        if (await project.GetCompilationAsync(cancellation).ConfigureAwait(false) is not { } compilation)
            return ImmutableArray<Diagnostic>.Empty;
        ImmutableArray<Diagnostic> found = await compilation
            .WithAnalyzers(ImmutableArray.Create<DiagnosticAnalyzer>(new ScopeAnalyzer()), project.AnalyzerOptions, cancellation)
            .GetAnalyzerDiagnosticsAsync(cancellation)
            .ConfigureAwait(false);
        return found.RemoveAll(finding => finding.Id != RuleIds.UndeclaredReclaim);
    }

    private static IImmutableSet<ProjectId> Below(Project project) =>
        project.Solution.GetProjectDependencyGraph().GetProjectsThatThisProjectTransitivelyDependsOn(project.Id);
}
