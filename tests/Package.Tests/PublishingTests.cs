using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace GfpScopes.Package.Tests;

/// <summary>The links and paths in what is packed.</summary>
[Collection(nameof(PackedClone))]
public partial class PublishingTests(PackedClone packed)
{
    private const string AnalyzerAssembly = "analyzers/dotnet/cs/GfpScopes.Analyzers.dll";

    [Fact]
    public async Task Each_rule_has_a_description_and_a_link_to_its_page_in_this_commit()
    {
        JsonNode[] rules = await RulesAsync(packed.Reference("GfpScopes.Analyzers"));
        string pages = await BrowseUrlAsync() + "docs/rules/";

        Assert.Equal(
            Directory.GetFiles(packed.Clone["docs/rules"]).Select(page => pages + Path.GetFileName(page)).Order(),
            rules.Select(rule => (string?)rule["helpUri"]).Distinct().Order());
        Assert.All(rules, rule => Assert.EndsWith(".", (string?)rule["fullDescription"]?["text"]));
    }

    [Fact]
    public async Task The_packed_readme_links_only_to_files_that_this_commit_has()
    {
        string browse = await BrowseUrlAsync();
        string[] links = LinksIn(Encoding.UTF8.GetString(Read(packed.PathOf("GfpScopes"), "README.md")));

        Assert.Equal(LinksIn(packed.Clone.Read("README.md")).Length, links.Length);
        Assert.All(links, link => Assert.Matches("^(https://|#)", link));
        Assert.All(
            links.Where(link => link.StartsWith(browse, StringComparison.Ordinal)),
            link => Assert.True(Path.Exists(packed.Clone[link[browse.Length..].Split('#')[0]]), link));
        Assert.Contains(browse + "docs/install.md", links);
    }

    [Fact]
    public async Task A_source_archive_packs_with_no_links_at_all()
    {
        Folder archive = packed.Scratch("archive");
        foreach (string file in packed.Clone.Files().Where(file => !file.StartsWith("tests", StringComparison.Ordinal)))
            archive.Write(file, packed.Clone.Read(file).TrimEnd('\n'));
        string version = packed.Version + "-archive";

        await archive.Dotnet("pack", "src/Package", "-o", archive["feed"], $"-p:Version={version}", "-p:RunAnalyzers=false").RunAsync();

        string package = archive[$"feed/GfpScopes.Analyzers.{version}.nupkg"];
        Assert.All(LinksIn(Encoding.UTF8.GetString(Read(package, "README.md"))), link => Assert.Matches("^(https://|#)", link));
        JsonNode[] rules = await RulesAsync($"""<Analyzer Include="{archive["src/Analyzers/bin/Release/netstandard2.0/GfpScopes.Analyzers.dll"]}" />""");
        Assert.NotEmpty(rules);
        Assert.All(rules, rule => Assert.Null(rule["helpUri"]));
    }

    [Theory]
    [InlineData("GfpScopes.Analyzers", AnalyzerAssembly)]
    [InlineData("GfpScopes.Analyzers", "analyzers/dotnet/cs/GfpScopes.CodeFixes.dll")]
    [InlineData("GfpScopes", "lib/net8.0/GfpScopes.dll")]
    [InlineData("GfpScopes.Buffers", "lib/net8.0/GfpScopes.Buffers.dll")]
    public void An_assembly_has_source_link_and_nothing_of_the_machine_that_built_it(string package, string assembly)
    {
        byte[] image = Read(packed.PathOf(package), assembly);
        using var reader = new PEReader([.. image]);
        DebugDirectoryEntry[] embedded = [.. reader.ReadDebugDirectory().Where(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb)];
        using MetadataReaderProvider symbols = embedded is [var entry]
            ? reader.ReadEmbeddedPortablePdbDebugDirectoryData(entry)
            : MetadataReaderProvider.FromPortablePdbImage(
                [.. Read(Path.ChangeExtension(packed.PathOf(package), "snupkg"), Path.ChangeExtension(assembly, "pdb"))]);
        MetadataReader pdb = symbols.GetMetadataReader();
        string notes = string.Concat(pdb.GetCustomDebugInformation(EntityHandle.ModuleDefinition)
            .Select(note => Encoding.UTF8.GetString(pdb.GetBlobBytes(pdb.GetCustomDebugInformation(note).Value))));
        string all = Encoding.UTF8.GetString(image) + notes + Encoding.UTF8.GetString(Read(packed.PathOf(package), $"{package}.nuspec"));

        Assert.All(pdb.Documents, document => Assert.StartsWith("/_", pdb.GetString(pdb.GetDocument(document).Name)));
        Assert.Contains("raw.githubusercontent.com/example/gfp-scopes/", notes);
        Assert.DoesNotContain(packed.Clone.Root, all);
        Assert.DoesNotContain("name:secret", all);
    }

    private static byte[] Read(string package, string entry)
    {
        using ZipArchive archive = ZipFile.OpenRead(package);
        using var bytes = new MemoryStream();
        using (Stream content = archive.GetEntry(entry)!.Open())
            content.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static string[] LinksIn(string markdown) => [.. Link().Matches(markdown).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    private async Task<string> BrowseUrlAsync() =>
        $"{PackedClone.Repository}/blob/{(await packed.Clone.Git("rev-parse", "HEAD").RunAsync()).Text.Trim()}/";

    /// <summary>Our rules, as the compiler describes them to tools.</summary>
    private async Task<JsonNode[]> RulesAsync(string reference)
    {
        Folder app = packed.NewFolder().WriteProject("App.csproj", Sources.Net10, reference);
        await app.Build("-p:ErrorLog=out.sarif%2Cversion=2.1").RunAsync();
        return
        [
            .. JsonNode.Parse(app.Read("out.sarif"))!["runs"]![0]!["tool"]!["driver"]!["rules"]!.AsArray()
                .OfType<JsonNode>()
                .Where(rule => ((string)rule["id"]!).StartsWith("GFP", StringComparison.Ordinal)),
        ];
    }
}
