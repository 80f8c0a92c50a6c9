namespace GfpScopes.Package.Tests;

/// <summary>Running over a solution that does not reference the package, as docs/install.md describes.</summary>
[Collection(nameof(PackedClone))]
public class AttachTests(PackedClone packed)
{
    private const string Hook = "CustomAfterMicrosoftCommonTargets";

    private string Targets => packed.Clone["src/Package/Attach.targets"];

    [Fact]
    public async Task A_solution_is_checked_with_no_edit_and_then_fixed()
    {
        const string Strict = "<TreatWarningsAsErrors>true</TreatWarningsAsErrors><RunAnalyzers>false</RunAnalyzers>";
        Folder pairs = packed.NewFolder().Write("pairs.txt", "Acme.Gate.Enter -> Leave");
        Folder solution = packed.NewFolder()
            .Write("All.slnx", """<Solution><Project Path="Core/Core.csproj" /><Project Path="App/App.csproj" /></Solution>""")
            .WriteProject("Core/Core.csproj", Sources.Net10 + Strict)
            .Write("Core/Table.cs", Sources.LeakedLock("Table"))
            .Write("Core/Gate.cs", Sources.LeakedGate("Gate"))
            .WriteProject("App/App.csproj", Sources.Net10, packed.Reference("GfpScopes.Analyzers") + """<ProjectReference Include="../Core/Core.csproj" />""")
            .Write("App/Cache.cs", Sources.LeakedLock("Cache"));
        Dictionary<string, string> before = solution.Files().ToDictionary(file => file, solution.Read);
        Command check = solution.Build("--no-incremental", $"-p:{Hook}={Targets}", $"-p:ScopePairsFile={pairs["pairs.txt"]}");

        (await check.RunAsync()).AssertShows(solution.Marks());
        Assert.Equal(before, solution.Files().ToDictionary(file => file, solution.Read));

        await solution.Dotnet("format", "analyzers", "--no-restore", "--diagnostics", "GFP101").With(Hook, Targets).With("ScopePairsFile", pairs["pairs.txt"]).RunAsync();

        (await check.RunAsync()).AssertShows([]);
        Assert.Equal(["Cache.cs", "Gate.cs", "Table.cs"], solution.Files().Where(file => solution.Read(file) != before[file]).Select(Path.GetFileName));
    }

    [Fact]
    public async Task A_checkout_that_is_not_built_says_so()
    {
        Folder unbuilt = packed.NewFolder();
        foreach (string file in (string[])["src/Package/Attach.targets", "src/Package/build/GfpScopes.Analyzers.targets"])
            unbuilt.Write(file, packed.Clone.Read(file));

        Outcome build = await packed.NewFolder().WriteProject("App.csproj", Sources.Net10).Build($"-p:{Hook}={unbuilt["src/Package/Attach.targets"]}").TryAsync();

        Assert.Contains("The GfpScopes analyzers are not built", build.Text);
        Assert.NotEqual(0, build.ExitCode);
    }
}
