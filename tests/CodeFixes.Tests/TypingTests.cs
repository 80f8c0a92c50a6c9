namespace GfpScopes.CodeFixes.Tests;

/// <summary>An editor asks for fixes while the code is half written.</summary>
public sealed class TypingTests
{
    [Fact]
    public async Task No_fix_throws_or_adds_an_error_in_code_that_is_cut_short_or_lacks_tokens()
    {
        var random = new Random(1);
        IEnumerable<Project> projects = CaseTests.Paths.Select(path => Projects.Create().With(File.ReadAllText(path)))
            .Concat(Shape.Files.SelectMany(Shape.In).Select(shape => shape.ToProject()));
        int asked = 0;
        int offered = 0;
        foreach (Project whole in projects.Where(_ => random.Next(3) == 0))
        {
            (Project broken, int damage) = await BreakAsync(whole.Documents.First(), random);
            foreach (Diagnostic finding in (await broken.FindingsAsync(DiagnosticSeverity.Info)).OrderBy(finding => Math.Abs(finding.Location.SourceSpan.Start - damage)).Take(3))
            {
                asked++;
                foreach (var action in await broken.ActionsAsync(finding))
                {
                    offered++;
                    Project after = await broken.ApplyAsync(action);
                    Assert.True(await ErrorsAsync(after) <= await ErrorsAsync(broken), await after.TextAsync());
                }
            }
        }
        Assert.InRange(offered, 1, asked - 1);
    }

    [Theory]
    [InlineData("if (a) { ", "work();", " }", 150)]
    [InlineData("try { ", "work();", " } finally { work(); }", 60)]
    [InlineData("try { work(); } finally { ", "work();", " }", 40)]
    [InlineData("if (a) work(); else ", "work();", "", 300)]
    public async Task A_pair_around_deeply_nested_code_is_mended(string before, string innermost, string after, int depth)
    {
        string nested = string.Concat(Enumerable.Repeat(before, depth)) + innermost + string.Concat(Enumerable.Repeat(after, depth));
        Project project = Projects.Create().With(
            $"using GfpScopes; class C {{ void M(bool a, System.Action work) {{ uint saved = Memalloc.NoFsSave(); work(); {nested} Memalloc.NoFsRestore(saved); }} }}");

        Assert.Contains($"using (Memalloc.NoFs()) {{ work(); {nested} }}", await (await project.FormatAsync()).TextAsync());
    }

    [Fact]
    public async Task A_finding_from_an_older_version_of_the_file_gets_no_fix()
    {
        Project old = Shape.In("Restores").First().ToProject();
        Diagnostic stale = (await old.FindingsAsync(DiagnosticSeverity.Info))[0];
        Project emptied = old.Documents.First().WithText(Microsoft.CodeAnalysis.Text.SourceText.From("class C { }")).Project;

        Assert.Equal("class C { }", await (await emptied.FixAllAsync(stale.Id, findings: [stale])).TextAsync());
    }

    private static async Task<int> ErrorsAsync(Project project) =>
        (await project.Documents.First().GetSemanticModelAsync())!.GetDiagnostics().Count(complaint => complaint.Severity == DiagnosticSeverity.Error);

    private static async Task<(Project Broken, int Position)> BreakAsync(Document document, Random random)
    {
        SyntaxToken[] tokens = [.. (await document.GetSyntaxRootAsync())!.DescendantTokens()];
        var text = await document.GetTextAsync();
        SyntaxToken victim = tokens[random.Next(tokens.Length / 4, tokens.Length)];
        return (document.WithText(random.Next(4) == 0 ? text.Replace(victim.SpanStart, text.Length - victim.SpanStart, "") : text.Replace(victim.Span, "")).Project, victim.SpanStart);
    }
}
