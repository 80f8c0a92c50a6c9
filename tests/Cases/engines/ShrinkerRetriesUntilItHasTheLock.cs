// Faulty: the shrinker never gives up on the unmarked lock, so it blocks.
using System.Threading;
using GfpScopes;

namespace ShrinkerRetriesUntilItHasTheLock;

public sealed class Store : IShrinker
{
    private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        while (!Monitor.TryEnter(_sync, 10)) // expect: GFP202
            Thread.Yield();
        Monitor.Exit(_sync);
        return 0;
    }
}
