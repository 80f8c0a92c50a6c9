namespace GfpScopes.Analyzers.Tests;

/// <summary>Every program under tests/Cases gets exactly the warnings that it marks.</summary>
public sealed class CaseTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Cases");

    public static IEnumerable<object[]> Names => AllNames.Select(name => new object[] { name });

    internal static IEnumerable<string> AllNames =>
        Directory.EnumerateFiles(Folder, "*.cs", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Folder, path)).Order(StringComparer.Ordinal);

    internal static string Read(string name) => File.ReadAllText(Path.Combine(Folder, name));

    [Theory]
    [MemberData(nameof(Names))]
    public Task Gets_its_marked_warnings(string name) => Verdicts.CheckAsync(Read(name));

    [Theory]
    [InlineData("calls/GuardExitsOtherMode.cs", "_lock")]
    [InlineData("calls/FactoryGuardExitsOtherMode.cs", "rw")]
    public async Task A_guard_that_exits_another_mode_is_told_both(string name, string receiver) => Assert.Equal(
        $"The read lock on '{receiver}' is released here, but the guard takes the write lock; call 'ExitWriteLock'",
        Assert.Single(await Compilations.Create(Read(name)).AnalyzeAsync()).GetMessage(null));

    // Without the runtime, bodies are picked by their text instead of their operations.
    [Theory]
    [MemberData(nameof(NamesWithoutRuntime))]
    public Task Gets_them_without_the_runtime_library(string name) => Verdicts.CheckAsync(Read(name), Compilations.Framework);

    public static IEnumerable<object[]> NamesWithoutRuntime => Names.Where(name => !Read((string)name[0]).Contains("using GfpScopes", StringComparison.Ordinal));
}
