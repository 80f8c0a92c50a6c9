using System.Globalization;
using GfpScopes.Analyzers.Rules;
using GfpScopes.Analyzers.Tests.Hosts;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests;

/// <summary>A user can ask why a pair gets no warning, and a maintainer what the engine makes of a method.</summary>
public sealed class ExplanationTests
{
    [Theory]
    [InlineData("_gate.Wait();", "the method only opens it, and leaves the close to its caller")]
    [InlineData("_gate.Release();", "the method only closes it, and leaves the open to its caller")]
    [InlineData("_gate.Wait(); try { work(); } finally { End(); }", "it is closed on every path that is likely to run")]
    [InlineData("_ready.Wait(); if (skip) return; _ready.Release();", "the semaphore starts at 0, so it is a signal")]
    public async Task The_reason_for_a_silence_is_given_only_on_request(string body, string reason)
    {
        Compilation compilation = Compile(body);

        Assert.Empty(await ExplainAsync(compilation, "false"));
        Assert.EndsWith($"gets no warning, because {reason}", Assert.Single(await ExplainAsync(compilation, "true")));
    }

    [Fact]
    public async Task A_pair_with_a_warning_is_not_explained() =>
        Assert.Empty(await ExplainAsync(Compile("_gate.Wait(); if (skip) return; End();"), "true"));

    [Fact]
    public void A_dump_has_the_graph_the_summary_and_the_calls()
    {
        Compilation compilation = Compile("if (!skip) { _gate.Wait(); GC.KeepAlive(work); }");
        SyntaxTree tree = compilation.SyntaxTrees.Single();
        SyntaxNode method = tree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>().First();

        string dump = new CompilationRules(compilation, [], default).Dumps(compilation.GetSemanticModel(tree), method, default).Single();

        Assert.Matches(@"(?s)graph.*opens semaphore on this\._gate.*summary.*given #1 in .*: Opens semaphore on this\._gate.*KeepAlive, holding _gate", dump);
    }

    private static Compilation Compile(string body) => Compilations.Create($$"""
        using System; using System.Threading; class Store { readonly SemaphoreSlim _gate = new(1, 1), _ready = new(0);
            public void Run(Action work, bool skip) { {{body}} }
            public void End() => _gate.Release(); }
        """).ThrowIfBroken();

    private static async Task<string[]> ExplainAsync(Compilation compilation, string setting)
    {
        AnalyzerOptions options = new([], new Settings((_, key) => key == "gfp_explain_silence" ? setting : null));
        return
        [
            .. from diagnostic in await compilation.WithAnalyzers(Compilations.Analyzers, options).GetAnalyzerDiagnosticsAsync()
               where diagnostic.Id == "GFP903" && diagnostic.Line() == 2
               select diagnostic.GetMessage(CultureInfo.InvariantCulture),
        ];
    }
}
