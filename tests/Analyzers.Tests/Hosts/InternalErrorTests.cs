using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>A host's object that throws stands in for a fault of the analyzer's own.</summary>
public sealed class InternalErrorTests
{
    [Fact]
    public async Task An_error_in_one_body_is_a_warning_with_its_cause_and_the_others_are_still_checked()
    {
        SyntaxTree tree = CSharpSyntaxTree.ParseText(Leak("Broken"), path: "Broken.cs");
        Compilation compilation = Compilations.Create(Leak("Sound"), Compilations.Framework).AddSyntaxTrees(tree).ThrowIfBroken();
        Settings failing = new((file, key) => file == tree && key == "gfp_explain_silence" ? throw new IOException("The disk is gone.") : null);

        Diagnostic[] found = await AnalyzeAsync(compilation, new([], failing));

        Assert.Equal(["GFP101", "GFP902"], found.Select(diagnostic => diagnostic.Id));
        Assert.Equal((DiagnosticSeverity.Warning, tree), (found[1].Severity, found[1].Location.SourceTree));
        Assert.Matches(
            @"^'Broken' was not checked because of an internal error in GfpScopes \d\S+ on Roslyn \d.*IOException: The disk is gone\. \[.*SilenceRule",
            found[1].GetMessage(CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task An_error_in_reading_the_pairs_is_reported_once_for_the_code_and_once_for_the_file()
    {
        Diagnostic[] found = await AnalyzeAsync(Compilations.Create(Leak("First") + Leak("Second")), new([new FailingFile()]));

        Assert.All(found, diagnostic => Assert.Equal("GFP902", diagnostic.Id));
        Assert.Equal(["The file", "The project"], found.Select(each => each.GetMessage(CultureInfo.InvariantCulture).Split(" was ")[0]).Order());
    }

    private static string Leak(string name) => $$"""
        class {{name}}Type { void {{name}}(System.Threading.Mutex gate, bool skip) { gate.WaitOne(); if (skip) return; gate.ReleaseMutex(); } }
        """;

    private static async Task<Diagnostic[]> AnalyzeAsync(Compilation compilation, AnalyzerOptions options) =>
        [.. (await compilation.WithAnalyzers(Compilations.Analyzers, options).GetAnalyzerDiagnosticsAsync()).OrderBy(each => each.Id)];

    private sealed class FailingFile : AdditionalText
    {
        public override string Path => "ScopePairs.txt";

        public override SourceText GetText(CancellationToken cancellationToken = default) => throw new IOException();
    }
}
