using System.Reflection;

namespace GfpScopes.Package.Tests.Harness;

/// <summary>
/// The working tree, committed, cloned from a local git URL and packed, once for all tests.
/// The clone shows that nothing ignored is needed, and keeps the pack away from the build that is running these tests.
/// </summary>
public sealed class PackedClone : IAsyncLifetime
{
    // With a space, as many users' paths have.
    private readonly Folder _temp = new(Directory.CreateTempSubdirectory("gfp scopes ").FullName);

    /// <summary>Unique, so that no package of an earlier run can come out of a cache.</summary>
    public string Version { get; } = $"0.0.1-run{Guid.NewGuid():N}";

    /// <summary>The packages link to it. Nothing connects to it.</summary>
    public const string Repository = "https://github.com/example/gfp-scopes";

    public static Folder Checkout { get; } = new(BuildSetting("Checkout"));

    public Folder Clone => new(_temp["clone"]);

    public string Feed => _temp["feed"];

    public async Task InitializeAsync()
    {
        Folder origin = new(_temp["origin"]);
        foreach (string file in Checkout.Files())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(origin[file])!);
            File.Copy(Checkout[file], origin[file]);
        }
        await GitAsync(origin, "init");
        await GitAsync(origin, "add", "--all");
        await GitAsync(origin, "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", "commit", "-m", "Snapshot");
        await GitAsync(_temp, "clone", new Uri(origin.Root).AbsoluteUri, Clone.Root);
        await GitAsync(Clone, "remote", "set-url", "origin", Repository.Replace("://", "://name:secret@", StringComparison.Ordinal) + ".git");

        // One compiler server for the many projects would be faster, but it would outlive the tests.
        await Clone.Dotnet("pack", "Analyzers.sln", "-c", "Release", "-o", Feed, $"-p:Version={Version}").RunAsync();

        // Users' projects restore into a folder of this run, and read what the machine already has from its cache.
        File.Copy(Clone["global.json"], _temp["global.json"]);
        _temp.Write("users/Directory.Build.props", $"""
            <Project>
              <PropertyGroup>
                <RestoreAdditionalProjectSources>{Feed}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>{_temp["packages"]}</RestorePackagesPath>
                <RestoreAdditionalProjectFallbackFolders>{BuildSetting("PackageCache")}</RestoreAdditionalProjectFallbackFolders>
              </PropertyGroup>
            </Project>
            """);
    }

    public Task DisposeAsync()
    {
        // Git makes its objects read-only, which stops the delete on Windows.
        foreach (string file in Directory.EnumerateFiles(_temp.Root, "*", SearchOption.AllDirectories))
            File.SetAttributes(file, FileAttributes.Normal);
        Directory.Delete(_temp.Root, recursive: true);
        return Task.CompletedTask;
    }

    /// <summary>A folder that has none of the settings of users' projects.</summary>
    public Folder Scratch(string name) => new(Directory.CreateDirectory(_temp[name]).FullName);

    public Folder NewFolder() => new(Directory.CreateDirectory(_temp[$"users/{Path.GetRandomFileName()[..8]}"]).FullName);

    public string Reference(string package) => $"""<PackageReference Include="{package}" Version="{Version}" />""";

    public string PathOf(string package) => Path.Combine(Feed, $"{package}.{Version}.nupkg");

    private static string BuildSetting(string key) =>
        Path.GetFullPath(typeof(PackedClone).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == key).Value!);

    private static Task<Outcome> GitAsync(Folder folder, params string[] arguments) => new Command(folder.Root, "git", arguments).RunAsync();
}

[CollectionDefinition(nameof(PackedClone))]
public sealed class SharesPackedClone : ICollectionFixture<PackedClone>;
