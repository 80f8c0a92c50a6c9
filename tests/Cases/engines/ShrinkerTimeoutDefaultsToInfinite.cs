// Faulty: the shrinker leaves the timeout at its infinite default, so it blocks on an unmarked lock.
using System.Threading;
using GfpScopes;

namespace ShrinkerTimeoutDefaultsToInfinite;

public sealed class Store : IShrinker
{
    private readonly SemaphoreSlim _turn = new(1, 1);

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask) => Trim();

    private long Trim(int timeout = Timeout.Infinite)
    {
        if (!_turn.Wait(timeout)) // expect: GFP202
            return 0;
        _turn.Release();
        return 64;
    }
}
