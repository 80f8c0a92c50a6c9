namespace GfpScopes.Analyzers.Tests.Robustness;

/// <summary>An editor runs the analyzer on every keystroke, so it mostly sees code that does not compile.</summary>
public sealed class UnfinishedCodeTests
{
    private const int VariantsPerCase = 2;

    public static IEnumerable<object[]> Names => CaseTests.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public Task Survives_a_file_cut_short(string name) =>
        CheckVariantsAsync(name, (source, tokens, random) => source[..tokens[random.Next(tokens.Length)].Span.End]);

    [Theory]
    [MemberData(nameof(Names))]
    public Task Survives_deleted_tokens(string name) => CheckVariantsAsync(name, (source, tokens, random) =>
        random.GetItems(tokens, random.Next(1, 5)).Distinct().OrderByDescending(token => token.SpanStart)
            .Aggregate(source, (text, token) => text.Remove(token.SpanStart, token.Span.Length)));

    private static async Task CheckVariantsAsync(string name, Func<string, SyntaxToken[], Random, string> damage)
    {
        string source = CaseTests.Read(name);
        // Damage to the using directives would only hide the pairs from the analyzer.
        SyntaxToken[] tokens = [.. Compilations.Create(source).SyntaxTrees[0].GetRoot().DescendantTokens().SkipWhile(token => token.Text != "{")];
        var random = new Random(source.Sum(character => character));
        for (int variant = 0; variant < VariantsPerCase; variant++)
        {
            string damaged = damage(source, tokens, random);

            // AnalyzeAsync throws if an analyzer does.
            IEnumerable<Diagnostic> found = await Task.Run(() => Compilations.Create(damaged).AnalyzeAsync()).WaitAsync(Sources.HangLimit);

            Assert.All(found, diagnostic => Assert.True(diagnostic.Location.IsInSource && diagnostic.Id != "GFP901", $"{diagnostic}\n{damaged}"));
        }
    }
}
