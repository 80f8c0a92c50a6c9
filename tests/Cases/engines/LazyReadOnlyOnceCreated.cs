// Correct: Value is read only when it exists already, so nothing is rented under the lock.
using System;
using System.Buffers;
using GfpScopes;
using GfpScopes.Buffers;

namespace LazyReadOnlyOnceCreated;

public sealed class Store(ReclaimingPool pool) : IShrinker
{
    private readonly Lazy<IMemoryOwner<byte>> _buffer = new(() => pool.Rent(64));
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (_sync)
            return 0;
    }

    public void Close()
    {
        lock (_sync)
        {
            if (_buffer.IsValueCreated)
                _buffer.Value.Dispose();
        }
    }
}
