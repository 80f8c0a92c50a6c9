using static GfpScopes.Analyzers.Tests.Robustness.Sources;

namespace GfpScopes.Analyzers.Tests.Robustness;

public sealed class LongMethodTests
{
    private const string Leak = """
        uint last = Memalloc.NoIoSave(); // expect: GFP101
        if (q)
            return;
        Memalloc.NoIoRestore(last);
        """;

    [Theory]
    [InlineData("uint s# = 0; bool c# = device.Poll(); if (c#) s# = Memalloc.NoFsSave(); try { device.Next(); } finally { if (c#) Memalloc.NoFsRestore(s#); }")]
    [InlineData("uint s# = 0; if (n > #) s# = Memalloc.NoFsSave(); _work++; if (n > #) Memalloc.NoFsRestore(s#);")]
    [InlineData("if (device.Poll()) { uint s = Memalloc.NoFsSave(); _work++; Memalloc.NoFsRestore(s); }")]
    [InlineData("bool t# = false; try { System.Threading.Monitor.TryEnter(text, ref t#); device.Next(); } finally { if (t#) System.Threading.Monitor.Exit(text); }")]
    public Task Finds_the_fault_after_500_conditional_pairs(string pair) =>
        Verdicts.CheckAsync(Method(Repeat(500, i => pair.Replace("#", $"{i}", StringComparison.Ordinal) + "\n") + Leak)).WaitAsync(HangLimit);

    [Fact]
    public async Task Says_only_that_a_method_past_the_step_budget_was_not_checked_and_goes_on_to_the_next()
    {
        string source = Method($"{TooManyPaths}{Leak} }} void Next(bool q) {{\n{Leak}");
        int next = source.IndexOf("void Next", StringComparison.Ordinal);

        ILookup<bool, Diagnostic> inNext = (await Compilations.Create(source).ThrowIfBroken().AnalyzeAsync().WaitAsync(HangLimit))
            .ToLookup(diagnostic => diagnostic.Location.SourceSpan.Start > next);

        Diagnostic only = Assert.Single(inNext[false]);
        Assert.Equal(("GFP901", DiagnosticSeverity.Info), (only.Id, only.Severity));
        Assert.Contains(inNext[true], diagnostic => diagnostic.Id == "GFP101");
    }

    /// <summary>Any subset of 48 scopes can be open at once.</summary>
    private static string TooManyPaths =>
        Repeat(48, i => $"bool c{i} = (_work = _work * 69069 + 1) > 0; uint s{i} = 0; if (c{i}) s{i} = Memalloc.NoFsSave();\n")
        + Repeat(48, i => $"if (c{47 - i}) Memalloc.NoFsRestore(s{47 - i});\n");
}
