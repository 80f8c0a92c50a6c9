using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.CodeFixes.Tests.Harness;

/// <summary>Builds projects in memory, as an editor holds them.</summary>
internal static class Projects
{
    private static readonly AdhocWorkspace s_workspace = new();

    // Every fix makes a compilation, and each one merges the namespaces of all its references.
    private static readonly MetadataReference[] s_references =
    [
        .. Compilations.WithRuntime.Except(Compilations.Framework),
        Net100.References.SystemRuntime, Net100.References.SystemCollections, Net100.References.SystemCollectionsConcurrent, Net100.References.SystemConsole,
        Net100.References.SystemLinq, Net100.References.SystemLinqExpressions, Net100.References.SystemLinqQueryable, Net100.References.SystemMemory, Net100.References.SystemThreading,
    ];

    public static Project Create(LanguageVersion version = LanguageVersion.Latest, Solution? solution = null)
    {
        string name = $"Project{solution?.ProjectIds.Count ?? 0}";
        NullableContextOptions nullable = version == LanguageVersion.CSharp7_3 ? NullableContextOptions.Disable : NullableContextOptions.Enable;
        return (solution ?? s_workspace.CurrentSolution).AddProject(name, name, LanguageNames.CSharp)
            .WithParseOptions(new CSharpParseOptions(version, preprocessorSymbols: ["ON"]))
            .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, nullableContextOptions: nullable, concurrentBuild: false))
            .AddMetadataReferences(s_references);
    }

    public static Project With(this Project project, string source, string? name = null, Encoding? encoding = null)
    {
        name ??= $"{project.Name}File{project.DocumentIds.Count:D4}.cs";
        return project.AddDocument(name, SourceText.From(source, encoding ?? Encoding.UTF8), filePath: "/src/" + name).Project;
    }

    public static Project Defining(this Project project, params string[] symbols) =>
        project.WithParseOptions(((CSharpParseOptions)project.ParseOptions!).WithPreprocessorSymbols(symbols));

    /// <summary>Adds a second project with the same files, as a second target framework is. It also defines SECOND.</summary>
    public static Project AlsoBuiltAs(this Project project, LanguageVersion version)
    {
        Project second = Create(version, project.Solution).Defining("ON", "SECOND");
        foreach (Document document in project.Documents)
            second = second.AddDocument(document.Name, document.GetTextAsync().Result, filePath: document.FilePath).Project;
        return second.Solution.GetProject(project.Id)!;
    }

    public static Project WithEditorConfig(this Project project, string setting) =>
        project.AddAnalyzerConfigDocument(".editorconfig", SourceText.From($"root = true\n[*.cs]\n{setting}\n"), filePath: "/src/.editorconfig").Project;

    public static async Task<string> TextAsync(this Project project, int document = 0) =>
        (await project.GetDocument(project.DocumentIds[document])!.GetTextAsync()).ToString();

    public static async Task<Diagnostic[]> FindingsAsync(this Project project, DiagnosticSeverity atLeast = DiagnosticSeverity.Warning)
    {
        Compilation compilation = (await project.GetCompilationAsync())!;
        return [.. (await compilation.AnalyzeAsync([.. project.AnalyzerOptions.AdditionalFiles])).Where(finding => finding.Severity >= atLeast)];
    }

    /// <summary>The compiler's errors and warnings, including those that only emitting finds.</summary>
    public static async Task<Diagnostic[]> ComplaintsAsync(this Project project) =>
        [.. (await project.GetCompilationAsync())!.Emit(Stream.Null).Diagnostics.Where(complaint => complaint.Severity >= DiagnosticSeverity.Warning)];
}
