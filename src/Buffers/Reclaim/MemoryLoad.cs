namespace GfpScopes.Buffers.Reclaim;

/// <summary>What the last garbage collection found out about the machine's, or the container's, memory.</summary>
internal static class MemoryLoad
{
#if NET
    public static bool IsReported => true;

    // In a container the heap has a limit of its own, by default 75% of the container's, which it can reach first.
    public static bool IsHigh()
    {
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        return info.Index > 0
            && (info.MemoryLoadBytes >= info.HighMemoryLoadThresholdBytes
                || info.HeapSizeBytes - info.FragmentedBytes >= info.TotalAvailableMemoryBytes / 10 * 8);
    }
#else
    public static bool IsReported => false;

    public static bool IsHigh() => false;
#endif
}
