namespace PageCacheSample;

/// <summary>What one run of the workload counted.</summary>
internal sealed class Outcome(string name)
{
    public string Name => name;

    /// <summary>The file and line of the call under the lock, if reclaim came back for that lock.</summary>
    public string? ReentryLocation { get; set; }

    public int WritesDone { get; set; }

    public int RentsRefused { get; set; }

    public int? DirtyPagesAtFirstRefusal { get; set; }

    public int CleanPagesEvicted { get; set; }

    public int PagesWrittenBack { get; set; }

    public int RowsReadBack { get; set; }
}
