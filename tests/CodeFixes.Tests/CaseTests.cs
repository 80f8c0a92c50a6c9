namespace GfpScopes.CodeFixes.Tests;

public sealed class CaseTests
{
    // Mending these takes a decision that only the author can make. The rule pages say why.
    private static readonly string[] s_withNoFix =
    [
        "MonitorAcrossAwaitWithFlag", "PrivateFieldNothingRestores", "ReadLockAcrossYield", "TimedWaitResultIgnored", "TryEnterWriteResultIgnored",
    ];

    public static IEnumerable<string> Paths => Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Cases"), "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    [Theory]
    [InlineData(DiagnosticSeverity.Warning, false)]
    [InlineData(DiagnosticSeverity.Warning, true)]
    [InlineData(DiagnosticSeverity.Info, false)]
    public async Task One_run_mends_every_case_that_has_a_fix_and_a_second_changes_nothing(DiagnosticSeverity severity, bool lastRuleFirst)
    {
        Project cases = Paths.Aggregate(Projects.Create(), (project, path) => project.With(File.ReadAllText(path), Path.GetFileName(path)));

        Project once = await cases.FormatAsync(severity, lastRuleFirst);
        Project twice = await once.FormatAsync(severity, lastRuleFirst);

        Assert.Equal(s_withNoFix, (await once.FindingsAsync()).Select(finding => Path.GetFileNameWithoutExtension(finding.Location.SourceTree!.FilePath)).Order(StringComparer.Ordinal));
        Assert.Empty((await once.ComplaintsAsync()).Select(complaint => complaint.GetMessage(null)).Except((await cases.ComplaintsAsync()).Select(complaint => complaint.GetMessage(null))));
        Assert.Empty(twice.GetChanges(once).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true));
    }
}
