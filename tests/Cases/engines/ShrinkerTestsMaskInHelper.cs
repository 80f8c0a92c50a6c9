// Correct: the shrinker takes the lock only if the mask has Fs, so the Fs mark is enough.
using GfpScopes;

namespace ShrinkerTestsMaskInHelper;

public sealed class Store : IShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Gfp Needs => Gfp.Io;

    public long Shrink(long bytes, Gfp mask)
    {
        if (!MayFlush(mask))
            return 0;
        lock (_sync)
            return bytes;
    }

    private static bool MayFlush(Gfp mask) => (mask & Gfp.Fs) != 0;
}
