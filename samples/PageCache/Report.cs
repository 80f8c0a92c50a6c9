namespace PageCacheSample;

/// <summary>Prints the outcomes side by side.</summary>
internal static class Report
{
    public static void Print(Outcome[] outcomes)
    {
        PrintRow("", outcome => outcome.Name);
        PrintRow("Outcome", Verdict);
        PrintRow("Writes done", outcome => outcome.WritesDone);
        PrintRow("Rents refused", outcome => outcome.RentsRefused);
        PrintRow("Dirty pages at first refusal", outcome => outcome.DirtyPagesAtFirstRefusal);
        PrintRow("Clean pages evicted", outcome => outcome.CleanPagesEvicted);
        PrintRow("Dirty pages reclaimed", outcome => outcome.PagesWrittenBack);
        PrintRow("Rows read back from disk", outcome => outcome.RowsReadBack);

        foreach (Outcome outcome in outcomes.Where(outcome => outcome.ReentryLocation is not null))
            Console.WriteLine($"{Environment.NewLine}{outcome.Name}: reclaim re-entered the journal lock from {outcome.ReentryLocation}");

        void PrintRow(string label, Func<Outcome, object?> cell) =>
            Console.WriteLine($"{label,-30}{string.Concat(outcomes.Select(outcome => $"{cell(outcome) ?? "-",18}"))}");
    }

    private static string Verdict(Outcome outcome) =>
        outcome.ReentryLocation is not null ? "deadlocked"
        : outcome.WritesDone < Workload.Rows ? "starved"
        : outcome.RowsReadBack < Workload.Rows ? "lost data"
        : "finished";
}
