using static GfpScopes.Analyzers.Tests.Robustness.Sources;

namespace GfpScopes.Analyzers.Tests.Robustness;

/// <summary>A stack overflow cannot be caught: in an analyzer it takes the compiler or the editor down with it.</summary>
public sealed class DeepNestingTests
{
    // The depths keep clear of Roslyn's own limits, which vary with the stack: it overflows by itself on a chain of some 5,000 calls.
    private static readonly Dictionary<string, (int Depth, Func<int, string> Write)> Shapes = new()
    {
        ["sum"] = (10_000, depth => $"_work = n{Repeat(depth, " + n")};"),
        ["concatenation"] = (5_000, depth => $"text = text{Repeat(depth, " + text")};"),
        ["and"] = (2_000, depth => $"if (p{Repeat(depth, " && device.Poll()")}) _work++;"),
        ["or pattern"] = (300, depth => $"if (n is -1{Repeat(depth, i => $" or {i * 2}")}) _work++;"),
        ["not"] = (3_000, depth => $"if ({Repeat(depth, "!")}p) _work++;"),
        ["parentheses"] = (1_800, depth => $"_work = {Repeat(depth, "n + (")}n{Repeat(depth, ")")};"),
        ["conditional"] = (1_000, depth => $"_work = {Repeat(depth, i => $"n == {i} ? {i} : ")}0;"),
        ["coalesce"] = (1_000, depth => $"text = {Repeat(depth, "text ?? ")}text;"),
        ["arguments"] = (1_200, depth => $"_work = {Repeat(depth, "device.Pass(")}n{Repeat(depth, ")")};"),
        ["call chain"] = (2_500, depth => $"device{Repeat(depth, ".Next()")};"),
        ["member chain"] = (3_000, depth => $"device = device{Repeat(depth, ".Inner")};"),
        ["conditional access"] = (1_200, depth => $"device{Repeat(depth, "?.Next()")};"),
        ["blocks"] = (3_000, depth => $"{Repeat(depth, "{ ")}_work++;{Repeat(depth, " }")}"),
        ["if"] = (1_000, depth => $"{Repeat(depth, "if (device.Poll()) ")}_work++;"),
        ["else if"] = (1_000, depth => $"{Repeat(depth, i => $"if (n == {i}) _work++; else ")}_work--;"),
        ["loops"] = (50, depth => $"{Repeat(depth, "while (device.Poll()) ")}_work++;"),
        ["try in try"] = (200, depth => $"{Repeat(depth, "try { device.Next(); ")}{Repeat(depth, "} finally { _work++; } ")}"),
        ["try in finally"] = (100, depth => $"{Repeat(depth, "try { device.Next(); } finally { ")}{Repeat(depth, "} ")}"),
        ["lambdas"] = (100, depth => $"{Repeat(depth, i => $"Action a{i} = () => {{ ")}_work++;{Repeat(depth, " };")}"),
        ["local functions"] = (100, depth => $"{Repeat(depth, i => $"F{i}(); void F{i}() {{ ")}_work++;{Repeat(depth, " }")}"),
    };

    public static IEnumerable<object[]> Names => Shapes.Keys.Select(name => new object[] { name });

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Finds_the_fault_beyond_deep_nesting_or_says_that_it_gave_up(string shape)
    {
        (int depth, Func<int, string> write) = Shapes[shape];

        string[] rules = await RulesAsync(write(depth));

        Assert.True(rules is ["GFP101"] or ["GFP901"], $"Reported: {string.Join(", ", rules)}");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Does_not_give_up_on_nesting_that_people_write(string shape) => Assert.Equal(["GFP101"], await RulesAsync(Shapes[shape].Write(8)));

    private static string Around(string statement) => Method($$"""
        uint saved = Memalloc.NoFsSave();
        {{statement}}
        if (q)
            return;
        Memalloc.NoFsRestore(saved);
        """);

    private static async Task<string[]> RulesAsync(string statement)
    {
        IEnumerable<Diagnostic> found = await Task.Run(() => Compilations.Create(Around(statement)).ThrowIfBroken().AnalyzeAsync()).WaitAsync(HangLimit);
        return [.. found.Select(diagnostic => diagnostic.Id).Where(rule => rule != "GFP109")];
    }
}
