using System.Globalization;
using System.Text.RegularExpressions;

namespace PageCacheSample.Tests;

public class OutcomeTests(SampleRun run) : IClassFixture<SampleRun>
{
    [Fact]
    public void With_no_restriction_reclaim_re_enters_the_lock_from_the_line_that_suppresses_GFP201()
    {
        string[] source = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "UnrestrictedStore.cs"));
        Match location = Regex.Match(run.Output, @"re-entered the journal lock from UnrestrictedStore\.cs:(\d+)");

        Assert.Equal("deadlocked", run.Cell("No restriction", "Outcome"));
        Assert.True(location.Success, run.Output);
        int line = int.Parse(location.Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.StartsWith("#pragma warning disable GFP201", source[line - 2]);
    }

    [Fact]
    public void With_NoFs_everywhere_clean_pages_are_over_reclaimed_and_rents_fail_beside_dirty_pages()
    {
        const string Store = "NoFs everywhere";

        Assert.Equal("starved", run.Cell(Store, "Outcome"));
        Assert.InRange(run.Count(Store, "Rents refused"), 500, 1000);
        Assert.InRange(run.Count(Store, "Dirty pages at first refusal"), 60, 64);
        Assert.Equal(0, run.Count(Store, "Dirty pages reclaimed"));
        Assert.True(run.Count(Store, "Clean pages evicted") > 5 * run.Count("Scopes", "Clean pages evicted"), run.Output);
    }

    [Fact]
    public void With_scopes_it_finishes_and_the_data_reads_back_whole()
    {
        Assert.Equal("finished", run.Cell("Scopes", "Outcome"));
        Assert.Equal(0, run.Count("Scopes", "Rents refused"));
        Assert.InRange(run.Count("Scopes", "Dirty pages reclaimed"), 1000 - 64, 1000);
        Assert.Equal(1000, run.Count("Scopes", "Rows read back from disk"));
    }

    [Fact]
    public void The_async_writer_finishes_through_background_write_back_alone()
    {
        const string Store = "Async writer";

        Assert.Equal("finished", run.Cell(Store, "Outcome"));
        Assert.InRange(run.Count(Store, "Dirty pages reclaimed"), 1000 - 64, 1000);
        Assert.Equal(1000, run.Count(Store, "Rows read back from disk"));
    }
}
