using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Tests;

/// <summary>The sample's pragmas hide real findings. Its own tests show that the run deadlocks under the GFP201 pragma.</summary>
public sealed class PageCacheSampleTests
{
    [Fact]
    public async Task Each_faulty_store_gets_the_warnings_that_it_suppresses()
    {
        IEnumerable<SyntaxTree> files = Directory.EnumerateFiles(Path.Combine(AppContext.BaseDirectory, "PageCache"), "*.cs", SearchOption.AllDirectories)
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), new CSharpParseOptions(LanguageVersion.Latest), Path.GetFileName(path)));
        Compilation sample = Compilations.Create("global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading; global using System.Threading.Tasks;");
        sample = sample.WithOptions(sample.Options.WithOutputKind(OutputKind.ConsoleApplication)).AddSyntaxTrees(files).ThrowIfBroken();
        var options = new CompilationWithAnalyzersOptions(new([]), null, concurrentAnalysis: false, logAnalyzerExecutionTime: false, reportSuppressedDiagnostics: true);

        Diagnostic[] found = [.. (await sample.WithAnalyzers(Compilations.Analyzers, options).GetAnalyzerDiagnosticsAsync()).Where(each => each.Severity == DiagnosticSeverity.Warning)];

        Assert.All(found, each => Assert.True(each.IsSuppressed, each.ToString()));
        Assert.Equal(
            ["NoFsEverywhereStore.cs GFP001", "NoFsEverywhereStore.cs GFP003", "UnrestrictedStore.cs GFP201"],
            found.Select(each => $"{each.Location.SourceTree!.FilePath} {each.Id}").Distinct().Order());
    }
}
