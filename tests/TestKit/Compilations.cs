using System.Collections.Immutable;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.TestKit;

/// <summary>Compiles test sources in memory and runs the product's analyzers over them.</summary>
public static class Compilations
{
    public static ImmutableArray<MetadataReference> Framework { get; } = [.. Basic.Reference.Assemblies.Net100.References.All];

    /// <summary>The framework and every GfpScopes library that was copied beside the tests.</summary>
    public static ImmutableArray<MetadataReference> WithRuntime { get; } =
    [
        .. Framework,
        .. ((string[])["GfpScopes.dll", "GfpScopes.Buffers.dll"])
            .Select(name => Path.Combine(AppContext.BaseDirectory, name))
            .Where(File.Exists)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } =
    [
        .. System.Reflection.Assembly.Load("GfpScopes.Analyzers").GetTypes()
            .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute), inherit: false))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!),
    ];

    public static CSharpCompilation Create(string source, IEnumerable<MetadataReference>? references = null, LanguageVersion version = LanguageVersion.Latest)
    {
        SyntaxTree tree = CSharpSyntaxTree.ParseText(SourceText.From(source, Encoding.UTF8), new CSharpParseOptions(version), "Test.cs");
        bool isProgram = tree.GetRoot().ChildNodes().Any(node => node.IsKind(SyntaxKind.GlobalStatement));
        var options = new CSharpCompilationOptions(isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true);
        return CSharpCompilation.Create("Test", [tree], references ?? WithRuntime, options);
    }

    /// <summary>The product's diagnostics in source order. An analyzer that throws fails the test.</summary>
    public static async Task<ImmutableArray<Diagnostic>> AnalyzeAsync(this Compilation compilation, params AdditionalText[] files)
    {
        ImmutableArray<Diagnostic> found = await compilation.WithAnalyzers(Analyzers, new AnalyzerOptions([.. files])).GetAnalyzerDiagnosticsAsync();
        if (found.FirstOrDefault(diagnostic => diagnostic.Id is "AD0001" or "GFP902") is { } crash)
            throw new InvalidOperationException($"{crash} {crash.Descriptor.Description}\n{compilation.SyntaxTrees.First()}");
        return [.. found.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start).ThenBy(diagnostic => diagnostic.Id, StringComparer.Ordinal)];
    }

    public static Compilation ThrowIfBroken(this Compilation compilation)
    {
        Diagnostic[] errors = [.. compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];
        return errors.Length == 0
            ? compilation
            : throw new InvalidOperationException($"The test source does not compile:\n{string.Join<Diagnostic>('\n', errors)}");
    }

    public static int Line(this Diagnostic diagnostic) => diagnostic.Location.GetLineSpan().StartLinePosition.Line + 1;
}
