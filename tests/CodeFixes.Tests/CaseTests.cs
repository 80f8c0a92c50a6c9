namespace GfpScopes.CodeFixes.Tests;

/// <summary>Runs the fixes over the analyzer's own cases.</summary>
public sealed class CaseTests
{
    // Mending these takes a decision that only the author can make. The rule pages say why.
    private static readonly string[] s_withNoFix =
    [
        "AcquireMethodThrowsAfterTaking.cs", "CulturesRestoredCrosswise.cs", "CurrentCountDoesNotShowTheOwner.cs",
        "FactoryGuardEntersAgain.cs", "FactoryGuardExitsOtherMode.cs", "FalseReturnedWithAndWithoutSemaphore.cs",
        "FinallyExitsOtherMonitor.cs", "GuardConstructorThrowsAfterWait.cs", "GuardExitsOtherMode.cs",
        "GuardMadeBeforeItsLock.cs", "GuardOverMonitorIsHeldAcrossAwait.cs", "GuardTaskIsNotAwaited.cs",
        "MonitorAcrossAwaitWithFlag.cs", "MutexIsOwnedFromBirthAndNeverGivenUp.cs", "NullIsReturnedWithTheMonitorStillHeld.cs",
        "OneMethodOfManyNeverReleasesTheSemaphore.cs", "PoolRentThrowsAfterSlot.cs", "PrivateFieldNothingRestores.cs",
        "PrivateTryBeginLeaksOnFalse.cs", "ReadLockAcrossYield.cs", "RetryLoopLeftWithoutMutex.cs", "ScopeObjectFromHelper.cs",
        "ThrottleSkippedByContinue.cs", "TimedWaitResultIgnored.cs", "TryEnterWriteResultIgnored.cs",
        "WorkerMethodThrowsBeforeRelease.cs", "WorkerThrowsBeforeRelease.cs",
    ];

    // A short case shows one realistic fault. The long ones collect the analyzer's corner cases, of which some have no fix.
    private const int ShortCaseLines = 35;

    private const int CasesPerProject = 12;

    public static IEnumerable<object[]> ProjectNumbers => Paths.Chunk(CasesPerProject).Select((_, number) => new object[] { number });

    public static IEnumerable<string> Paths => Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Cases"), "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    private static IEnumerable<string> ShortPaths => Paths.Where(path => File.ReadLines(path).Count() <= ShortCaseLines && File.ReadAllText(path).Contains("namespace "))
        .Except(UndeclaredPaths);

    private static IEnumerable<string> UndeclaredPaths => Paths.Where(path => Path.GetFileName(Path.GetDirectoryName(path)) == "undeclared");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task One_run_mends_every_short_case_that_has_a_fix_whatever_the_order_of_the_rules(bool lastRuleFirst)
    {
        List<string> left = [];
        foreach (string[] paths in ShortPaths.Chunk(CasesPerProject))
            left.AddRange((await (await Load(paths).FormatAsync(lastRuleFirst: lastRuleFirst)).FindingsAsync())
                .Where(finding => finding.Id is not ("GFP203" or "GFP204")) // These never have a fix.
                .Select(FileOf)
                .Distinct());

        left.Sort(StringComparer.Ordinal);
        Assert.True(s_withNoFix.SequenceEqual(left), $"Left with a warning: {string.Join(", ", left)}");
    }

    [Theory]
    [InlineData("AcquireMethodThrowsAfterTaking.cs")]
    [InlineData("MutexIsOwnedFromBirthAndNeverGivenUp.cs")]
    [InlineData("NullIsReturnedWithTheMonitorStillHeld.cs")]
    [InlineData("OneMethodOfManyNeverReleasesTheSemaphore.cs")]
    [InlineData("RetakeInFinallyCanBeCancelled.cs")]
    [InlineData("WorkerThrowsBeforeRelease.cs")]
    [InlineData("WorkerMethodThrowsBeforeRelease.cs")]
    [InlineData("ThrottleSkippedByContinue.cs")]
    [InlineData("PoolRentThrowsAfterSlot.cs")]
    [InlineData("FalseReturnedWithAndWithoutSemaphore.cs")]
    [InlineData("GuardTaskIsNotAwaited.cs")]
    public async Task A_faulty_hand_over_gets_not_even_a_guess(string name)
    {
        Project project = Load(Paths.Where(path => Path.GetFileName(path) == name));

        Assert.Empty(await project.ActionsAsync(Assert.Single(await project.FindingsAsync())));
    }

    [Fact]
    public async Task Fix_All_leaves_every_undeclared_pair_alone_and_the_light_bulb_states_its_guess()
    {
        Project cases = Load(UndeclaredPaths);

        Assert.Empty((await cases.FormatAsync(DiagnosticSeverity.Info)).GetChanges(cases).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true));
        List<string> withNoFix = [];
        foreach (Diagnostic finding in await cases.FindingsAsync())
        {
            var offered = await cases.ActionsAsync(finding);
            Assert.All(offered, action => Assert.Contains(", assuming that ", action.Title));
            if (offered.Count == 0)
                withNoFix.Add($"{FileOf(finding)}:{finding.Line()}");
        }

        Assert.Empty(withNoFix);
    }

    [Theory]
    [MemberData(nameof(ProjectNumbers))]
    public async Task No_case_gains_a_warning_and_a_second_run_changes_nothing(int project)
    {
        // A run fixes only the rules that are reported at its start, and a fixed pair may get GFP107.
        const string Plain = "class Plain { int _n; void M(System.Threading.Mutex gate) { gate.WaitOne(); _n = _n + 1; gate.ReleaseMutex(); } }";
        Project cases = Load(Paths.Chunk(CasesPerProject).ElementAt(project)).With(Plain, "Plain.cs");

        Project once = await cases.FormatAsync(DiagnosticSeverity.Info);
        Project twice = await once.FormatAsync(DiagnosticSeverity.Info);

        Assert.Empty(Gained(await cases.ComplaintsAsync(), await once.ComplaintsAsync()));
        Assert.Empty(Gained(await cases.FindingsAsync(), await once.FindingsAsync()));
        Assert.Empty(twice.GetChanges(once).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true).Select(id => twice.GetDocument(id)!.Name));
    }

    private static Project Load(IEnumerable<string> paths)
    {
        Project project = paths.Aggregate(Projects.Create().WithMetadataReferences(Compilations.WithRuntime), (all, path) => all.With(File.ReadAllText(path), Path.GetFileName(path)));
        return project.WithCompilationOptions(project.CompilationOptions!.WithOutputKind(OutputKind.ConsoleApplication));
    }

    private static string FileOf(Diagnostic diagnostic) => Path.GetFileName(diagnostic.Location.SourceTree?.FilePath ?? "");

    private static IEnumerable<Diagnostic> Gained(Diagnostic[] before, Diagnostic[] after) =>
        after.GroupBy(FileOf).Where(file => file.Count() > before.Count(old => FileOf(old) == file.Key)).SelectMany(file => file);
}
