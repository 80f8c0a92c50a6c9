namespace GfpScopes.Pairs.Tests;

/// <summary>The programs that need a catalogued library get exactly the warnings that they mark.</summary>
public sealed class CaseTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Cases");

    public static IEnumerable<object[]> Names => Directory.GetFiles(Folder).Select(path => new object[] { Path.GetFileName(path) });

    [Theory]
    [MemberData(nameof(Names))]
    public Task Gets_its_marked_warnings(string name) => Verdicts.CheckAsync(File.ReadAllText(Path.Combine(Folder, name)), Libraries.All);
}
