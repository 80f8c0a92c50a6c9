// Correct: the field is always the heap allocator, which never rents.
using GfpScopes;
using GfpScopes.Buffers;

namespace InterfaceFieldHoldsOnlyHeapAllocator;

public interface IAllocator
{
    void Grow();
}

public sealed class Heap : IAllocator
{
    public void Grow() { }
}

public sealed class Pooled(ReclaimingPool pool) : IAllocator
{
    public void Grow() => pool.Rent(64).Dispose();
}

public sealed class Store : IShrinker
{
    private readonly IAllocator _allocator = new Heap();
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (_sync)
            return 0;
    }

    public void Put()
    {
        lock (_sync)
            _allocator.Grow();
    }
}
