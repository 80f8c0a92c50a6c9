using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Parsed sources with their references and pairs files.</summary>
internal sealed record Codebase(string Name, ImmutableArray<SyntaxTree> Trees, ImmutableArray<MetadataReference> References, AnalyzerOptions Options)
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Net.Http; global using System.Threading; global using System.Threading.Tasks;
        """;

    /// <summary>A shrinker, a marked lock, a scope and a mask: each of the ways to use the runtime library.</summary>
    private const string OneUser = """
        internal sealed class ReclaimedCache(GfpScopes.Buffers.ReclaimingPool pool) : GfpScopes.IShrinker
        {
            [GfpScopes.ReclaimLock(GfpScopes.Gfp.Fs)] private readonly object _pagesLock = new();

            public GfpScopes.Gfp Needs => GfpScopes.Gfp.Fs;

            public long Shrink(long bytes, GfpScopes.Gfp mask) { lock (_pagesLock) return 0; }

            public void Grow()
            {
                // Reclaim takes this lock.
                using (GfpScopes.Memalloc.NoFs())
                    lock (_pagesLock) pool.Rent(64, GfpScopes.Gfp.Kernel).Dispose();
            }
        }
        """;

    private static readonly string[] FrameworkSymbols =
    [
        "NET", "NET10_0", "NETCOREAPP",
        .. Enumerable.Range(5, 6).Select(major => $"NET{major}_0_OR_GREATER"),
        .. "1_0 1_1 2_0 2_1 2_2 3_0 3_1".Split(' ').Select(version => $"NETCOREAPP{version}_OR_GREATER"),
    ];

    public int Lines => Trees.Where(tree => tree.FilePath.Length > 0).Sum(tree => tree.GetText().Lines.Count);

    /// <summary>Loads one at a time, so that only one is in memory.</summary>
    public static IEnumerable<Codebase> All(Options options) => options.Folders.Count > 0
        ? options.Folders.Select(folder => FromFolder(folder, options))
        : [FromSources("generated", GeneratedCode.Service(options.Lines, options.Runtime ?? true), options)];

    public static Codebase FromSources(string name, IEnumerable<string> sources, Options options)
    {
        Codebase code = Create(name, sources.Select((source, index) => ($"File{index}.cs", SourceText.From(source))), [], options.Runtime ?? true, options);
        code.Compile().ThrowIfBroken();
        return code;
    }

    /// <summary>A compilation in which nothing is bound yet. Its trees are copies, as the analyzer remembers the words of a tree.</summary>
    public CSharpCompilation Compile() => CSharpCompilation.Create(
        "Measured",
        Trees.Select(tree => tree.WithFilePath("copy").WithFilePath(tree.FilePath)),
        References,
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, concurrentBuild: false));

    private static Codebase FromFolder(string folder, Options options)
    {
        string[] sources = [.. Find(folder, "*.cs", options)];
        if (sources.Length == 0)
            throw new UsageException($"There is no C# file in '{folder}'.");
        return Create(Path.GetFileName(folder), sources.Select(path => (path, Read(path))), Find(folder, "ScopePairs.txt", options), options.Runtime ?? false, options);
    }

    private static Codebase Create(string name, IEnumerable<(string Path, SourceText Text)> sources, IEnumerable<string> pairsFiles, bool runtime, Options options)
    {
        var language = new CSharpParseOptions(LanguageVersion.Preview, preprocessorSymbols: [.. FrameworkSymbols, .. options.Symbols]);
        if (options.OneUser)
            sources = sources.Append(("ReclaimedCache.cs", SourceText.From(OneUser)));
        if (options.ImplicitUsings)
            sources = sources.Append(("", SourceText.From(ImplicitUsings)));

        // The analyzer knows a pairs file by its name.
        IEnumerable<AdditionalText> pairs = pairsFiles.Union(options.PairsFiles)
            .Select(path => new MemoryFile(Read(path).ToString(), Path.GetFileName(path) == "ScopePairs.txt" ? path : $"{path}.ScopePairs.txt"));
        IEnumerable<MetadataReference> extra = options.References
            .SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path, "*.dll").Where(IsManaged) : [path])
            .Select(path => MetadataReference.CreateFromFile(path));
        return new(
            name,
            [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, language, source.Path))],
            [.. runtime ? Compilations.WithRuntime : Compilations.Framework, .. extra],
            new AnalyzerOptions([.. pairs]));
    }

    private static IEnumerable<string> Find(string folder, string pattern, Options options) =>
        from path in Directory.EnumerateFiles(folder, pattern, new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint })
        let within = "/" + Path.GetRelativePath(folder, path).Replace('\\', '/')
        where !options.Excluded.Append("/bin/").Append("/obj/").Any(within.Contains)
        orderby path
        select path;

    private static SourceText Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return SourceText.From(stream);
    }

    private static bool IsManaged(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        try
        {
            return image.HasMetadata && image.GetMetadataReader().IsAssembly;
        }
        catch (BadImageFormatException)
        {
            return false;
        }
    }
}
