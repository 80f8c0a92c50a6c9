// Entering a monitor that the shrinker has already won by trying cannot block.
using System.Threading;
using GfpScopes;

namespace Cases.ShrinkerReentersTriedMonitor;

public sealed class Cache : IShrinker
{
    private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        if (!Monitor.TryEnter(_sync)) return 0;
        try { return Evict(); }
        finally { Monitor.Exit(_sync); }
    }

    public long Evict() { lock (_sync) return 0; }
}
