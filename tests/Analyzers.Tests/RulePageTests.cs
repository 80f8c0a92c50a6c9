namespace GfpScopes.Analyzers.Tests;

/// <summary>Each rule has a page that is in step with it.</summary>
public sealed class RulePageTests
{
    private static readonly DiagnosticDescriptor[] Rules = [.. Compilations.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics).Distinct()];

    public static IEnumerable<object[]> Ids => Rules.Select(rule => new object[] { rule.Id });

    [Theory]
    [MemberData(nameof(Ids))]
    public void Its_page_has_its_title_its_severity_and_the_four_parts(string id)
    {
        DiagnosticDescriptor rule = Rules.Single(each => each.Id == id);
        string[] page = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, PageOf(rule)));

        Assert.Equal($"# {id}: {rule.Title}", page[0]);
        Assert.StartsWith($"Default: {rule.DefaultSeverity}", page[2], StringComparison.OrdinalIgnoreCase);
        Assert.All(["## Problem", "## Example", "## Fix", "## When to suppress"], heading => Assert.Contains(heading, page));
    }

    [Fact]
    public void The_readme_links_to_every_page()
    {
        string readme = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "README.md"));

        Assert.All(Rules, rule => Assert.Contains($"[{rule.Id}]({PageOf(rule)})", readme));
    }

    // An editor shows those only after a build, and offers no fix for them.
    [Fact]
    public void No_rule_is_reported_at_compilation_end() => Assert.DoesNotContain(Rules, rule => rule.CustomTags.Contains(WellKnownDiagnosticTags.CompilationEnd));

    private static string PageOf(DiagnosticDescriptor rule) => $"docs/rules/{rule.Id}.md";
}
