using Microsoft.CodeAnalysis.CodeActions;

namespace GfpScopes.CodeFixes.Tests;

/// <summary>Whole programs that a careless fix would break. The first line of each says what is wanted.</summary>
public sealed class ProgramTests
{
    private static readonly string s_folder = Path.Combine(AppContext.BaseDirectory, "Programs");

    public static IEnumerable<object[]> All =>
        Directory.GetFiles(s_folder).Order().Select(path => (object[])[Path.GetFileNameWithoutExtension(path)]);

    [Theory]
    [MemberData(nameof(All))]
    public async Task Fix_All_in_either_configuration_keeps_what_the_program_does_in_both(string name)
    {
        Project debug = Load(name).Defining("DEBUG");
        Project release = Load(name).Defining();

        await Demos.AssertSameAsync(debug, await debug.FormatAsync(DiagnosticSeverity.Info));
        if (Source(name).Contains("#if"))
            await Demos.AssertSameAsync(release, await release.FormatAsync(DiagnosticSeverity.Info));
    }

    [Theory]
    [InlineData("CallersFilterTakesGate", "held = false; _gate.Release(); throw new")]
    [InlineData(
        "DoubledReleaseLeavesNestedTry", "send(); return true; } catch (TimeoutException) { return false; } finally {")]
    [InlineData("ExceptionConstructorTakesGate", "held = false; _gate.Release(); throw new")]
    [InlineData("InactiveCodeMovedOutOfLock", "lock (Sync) { write(); #if !DEBUG flush(); #endif } notify();")]
    [InlineData("LocalFunctionBetweenHalves", "try { work(); } finally { gate.Release(); } void Announce()")]
    [InlineData("MaskScopeCoversServerLoop", "{ allocated = pool.Rent(64, Gfp.Kernel); } await loop(allocated);")]
    [InlineData("OneLineLockGetsBlockComment", "Load() { // Reclaim must not block on _pages. using (Memalloc.NoFs()) {")]
    [InlineData("SecondDeclaratorKeepsMask",
        "{ allocated2 = pool.Rent(64, Gfp.Kernel); } using (IMemoryOwner<byte> to = allocated2)")]
    [InlineData("TwoCulturesNestTwoTries",
        "finally { CultureInfo.CurrentCulture = culture; CultureInfo.CurrentUICulture = language; }")]
    public async Task A_sure_fix_is_applied_unattended(string name, string wanted)
    {
        Project after = await Load(name).Defining("DEBUG").FormatAsync();

        Assert.Contains(wanted, OnOneLine(await after.TextAsync()));
        Assert.Empty(await after.FindingsAsync());
    }

    [Theory]
    [InlineData("LanguageRolledBackOnlyOnFailure", "not meant to stay open")]
    [InlineData("MissingReturnAfterEarlyRelease", "no return is missing")]
    [InlineData("ReadLockAroundWrite", "the open is the right call")]
    [InlineData("StartOnceGateKeptOnSuccess", "not meant to stay open")]
    [InlineData("WriteFallsOutOfLock", "not meant to stay open")]
    public async Task A_guess_is_offered_with_its_reason_and_never_applied_unattended(string name, string guess)
    {
        Project project = Load(name);

        CodeAction offered = Assert.Single(await project.ActionsAsync((await project.FindingsAsync())[0]));

        Assert.Contains(guess, offered.Title);
        Assert.Equal(Source(name), await (await project.FormatAsync()).TextAsync());
    }

    [Fact]
    public async Task A_guess_too_keeps_a_write_under_its_lock()
    {
        Project project = Load("WriteFallsOutOfLock");

        Project after =
            await project.ApplyAsync((await project.ActionsAsync((await project.FindingsAsync()).Single())).Single());

        await Demos.AssertSameAsync(project, after);
    }

    [Theory]
    [InlineData("CalleePicksReserveByMask")]
    [InlineData("FullMaskFallbackInSameStatement")]
    [InlineData("GateDisposedByHelper")]
    [InlineData("MaskQueuedBehindInterface")]
    public async Task No_fix_is_offered(string name)
    {
        Project project = Load(name);

        foreach (Diagnostic finding in await project.FindingsAsync())
            Assert.Empty(await project.ActionsAsync(finding));
        Assert.Equal(Source(name), await (await project.FormatAsync()).TextAsync());
    }

    private static string Source(string name) => File.ReadAllText(Path.Combine(s_folder, name + ".cs"));

    private static Project Load(string name) => Projects.Create().With(Source(name));

    private static string OnOneLine(string code) =>
        string.Join(' ', code.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
}
