using System.Text.RegularExpressions;

namespace GfpScopes.Package.Tests.Harness;

/// <summary>A user's project or solution, outside the checkout.</summary>
public sealed partial class Folder(string root)
{
    public string Root { get; } = root;

    public string this[string file] => Path.Combine(Root, file);

    public Folder Write(string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[file])!);
        File.WriteAllText(this[file], text + "\n");
        return this;
    }

    public Folder WriteProject(string file, string properties, string items = "") => Write(file, $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>{properties}</PropertyGroup>
          <ItemGroup>{items}</ItemGroup>
        </Project>
        """);

    public string Read(string file) => File.ReadAllText(this[file]);

    /// <summary>All files but those of builds and of git, relative to the root.</summary>
    public IEnumerable<string> Files() => Walk(new DirectoryInfo(Root)).Select(file => Path.GetRelativePath(Root, file.FullName)).Order(StringComparer.Ordinal);

    /// <summary>What the <c>// GFP101</c> and <c># GFP900</c> comments promise, for <see cref="Outcome.AssertShows"/>.</summary>
    public string[] Marks() =>
    [
        .. Files().SelectMany(file => File.ReadLines(this[file])
                .Select((text, index) => (Line: index + 1, Match: Mark().Match(text)))
                .Where(mark => mark.Match.Success)
                .Select(mark => $"{Path.GetFileName(file)}({mark.Line}): {(mark.Match.Groups["error"].Success ? "error" : "warning")} {mark.Match.Groups["id"]}"))
            .Order(StringComparer.Ordinal),
    ];

    public Command Git(params string[] arguments) => new(Root, "git", arguments);

    public Command Dotnet(params string[] arguments) => new(Root, "dotnet", arguments);

    public Command Build(params string[] arguments) => Dotnet(["build", "-tl:off", "-v:q", .. arguments]);

    private static IEnumerable<FileInfo> Walk(DirectoryInfo folder) => folder.EnumerateFileSystemInfos()
        .Where(entry => entry.Name is not ("bin" or "obj" or ".git" or ".vs" or "artifacts" or "TestResults") && entry.LinkTarget is null)
        .SelectMany(entry => entry is DirectoryInfo inner ? Walk(inner) : [(FileInfo)entry]);

    [GeneratedRegex(@"(//|#) (?<error>error )?(?<id>GFP\d{3})")]
    private static partial Regex Mark();
}
