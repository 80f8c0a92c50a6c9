// A constant argument decides whether the callee allocates.
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CalleeToldNotToAllocate;

public sealed class Table(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    private void Find(bool create) { if (create) pool.Rent(1); }

    public void Peek() { lock (_sync) Find(create: false); }
    public void Add() { lock (_sync) Find(create: true); } // expect: GFP201
}
