// Faulty: the query rents at once, under the lock that reclaim takes.
using System.Buffers;
using System.Linq;
using GfpScopes;
using GfpScopes.Buffers;

namespace RentAsMethodGroupUnderLock;

public sealed class Store(ReclaimingPool pool) : IShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (_sync)
            return 0;
    }

    public IMemoryOwner<byte>[] Pages(int[] sizes)
    {
        lock (_sync)
            return sizes.Select(pool.Rent).ToArray(); // expect: GFP201
    }
}
