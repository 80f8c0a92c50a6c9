// The callee drops its caller's lock around the allocation.
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CalleeDropsTheLock;

public sealed class Tree(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly ReaderWriterLockSlim _tree = new();

    public void Grow()
    {
        _tree.EnterWriteLock();
        try { RentUnlocked(); }
        finally { _tree.ExitWriteLock(); }
    }

    private void RentUnlocked()
    {
        _tree.ExitWriteLock();
        try { pool.Rent(1); }
        finally { _tree.EnterWriteLock(); }
    }
}
