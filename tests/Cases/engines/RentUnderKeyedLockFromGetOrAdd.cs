// Faulty: the rent is made under one of the marked semaphores, which reclaim waits for.
using System.Collections.Concurrent;
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace RentUnderKeyedLockFromGetOrAdd;

public sealed class Store(ReclaimingPool pool) : IShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly ConcurrentDictionary<int, SemaphoreSlim> _locks = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        foreach (var gate in _locks.Values)
        {
            gate.Wait();
            gate.Release();
        }

        return 0;
    }

    public void Put(int key)
    {
        var gate = _locks.GetOrAdd(key, _ => new SemaphoreSlim(1, 1));
        gate.Wait();
        try
        {
            pool.Rent(64).Dispose(); // expect: GFP201
        }
        finally
        {
            gate.Release();
        }
    }
}
