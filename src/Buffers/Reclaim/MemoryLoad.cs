namespace GfpScopes.Buffers.Reclaim;

/// <summary>What the last garbage collection found out about the machine's, or the container's, memory.</summary>
internal static class MemoryLoad
{
#if NET
    public static bool IsReported => true;

    /// <summary>How many more bytes would make the load high. Negative if it is high already.</summary>
    public static long Headroom()
    {
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        long ofMachine = info.HighMemoryLoadThresholdBytes - info.MemoryLoadBytes;

        // In a container the heap has a limit of its own, by default 75% of the container's, which it can reach first.
        long ofHeap = (info.TotalAvailableMemoryBytes / 10 * 8) - (info.HeapSizeBytes - info.FragmentedBytes);
        return Math.Min(ofMachine, ofHeap);
    }
#else
    public static bool IsReported => false;

    public static long Headroom() => throw new PlatformNotSupportedException();
#endif
}
