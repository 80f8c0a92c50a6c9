using System.Collections.Immutable;
using Xunit.Abstractions;

namespace GfpScopes.Analyzers.Tests.Reentry;

/// <summary>GFP203 agrees with what generated programs do when they run.</summary>
public sealed class GeneratedChainTests(ITestOutputHelper output)
{
    private const int Programs = 600;

    [Fact]
    public async Task No_warning_is_false_and_nearly_every_deadlock_is_found()
    {
        ChainProgram[] programs = [.. Enumerable.Range(0, Programs).Select(seed => new ChainProgram(seed))];
        var runs = new Runs(programs);
        ImmutableArray<Diagnostic> found = await Runs.Compile(programs.Select(each => each.Source)).AnalyzeAsync();
        Diagnostic[] warnings = [.. found.Where(each => each.Id == "GFP203")];
        HashSet<string> reported = [.. warnings.Select(each => each.Location.SourceTree!.ToString())];
        ILookup<(bool Deadlocks, bool IsReported), ChainProgram> verdicts =
            programs.ToLookup(each => (runs.Deadlocks(each), reported.Contains(each.Source)));

        (int caught, int missed) = (verdicts[(true, true)].Count(), verdicts[(true, false)].Count());
        output.WriteLine($"{Programs} programs: {caught} deadlocks found, {missed} missed, {verdicts[(false, true)].Count()} false warnings");
        Assert.Null(verdicts[(false, true)].FirstOrDefault()?.Source);
        Assert.All(warnings, each => Assert.StartsWith(ChainProgram.Mark, LineOf(each), StringComparison.Ordinal));
        Assert.InRange(caught + missed, Programs / 6, Programs / 2);
        Assert.True(caught >= 0.95 * (caught + missed), string.Join("\n\n", verdicts[(true, false)].Select(each => each.Source)));
    }

    private static string LineOf(Diagnostic warning) => warning.Location.SourceTree!.GetText().Lines[warning.Line() - 1].ToString();
}
