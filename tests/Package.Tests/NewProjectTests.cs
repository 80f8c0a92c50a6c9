namespace GfpScopes.Package.Tests;

/// <summary>Projects with the settings that <c>dotnet new</c> gives them.</summary>
[Collection(nameof(PackedClone))]
public class NewProjectTests(PackedClone packed)
{
    private const string Defaults = Sources.Net10 + "<Nullable>enable</Nullable><ImplicitUsings>enable</ImplicitUsings>";

    [Fact]
    public async Task Everyday_code_gets_exactly_its_marks()
    {
        Folder app = packed.NewFolder().WriteProject("App.csproj", Defaults, packed.Reference("GfpScopes"));
        string[] cases = [.. Directory.GetFiles(packed.Clone["tests/Cases/everyday"]), packed.Clone["tests/Cases/engines/ShrinkerLocksLockObject.cs"]];
        foreach (string path in cases)
            app.Write(Path.GetFileName(path), File.ReadAllText(path).Replace("// expect: ", "// ", StringComparison.Ordinal));

        (await app.Build().RunAsync()).AssertShows(app.Marks());
        Assert.NotEmpty(app.Marks());
    }

    [Fact]
    public async Task A_pairs_file_is_read_under_any_name_that_says_so()
    {
        string elsewhere = packed.NewFolder().Write("pairs.txt", "Acme.Gate.Enter -> Gate.Leave")["pairs.txt"];
        Folder app = packed.NewFolder().WriteProject("App.csproj", Defaults, packed.Reference("GfpScopes.Analyzers"))
            .Write("ScopePairs-Ui.txt", "Acme.Door.Enter -> Leave")
            .Write("MyScopePairs.txt", "Acme.Hatch.Enter -> Leave")
            .Write("ScopePairs - Copy.txt", "off System.Threading # GFP900")
            .Write("Table.cs", Sources.LeakedLock("Table"));
        foreach (string type in (string[])["Gate", "Door", "Hatch"])
            app.Write($"{type}.cs", Sources.LeakedGate(type));

        (await app.Build($"-p:ScopePairsFile={elsewhere}").RunAsync()).AssertShows(app.Marks());
    }
}
