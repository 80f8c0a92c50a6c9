using System.Buffers;

namespace GfpScopes.Buffers;

/// <summary>One rented array. Never reused, so that a stale reference cannot free someone else's buffer.</summary>
internal sealed class PooledBuffer(ReclaimingPool pool, int size, int stripe) : IMemoryOwner<byte>
{
    private byte[]? _array = pool.Arrays.Rent(size, stripe);

    public Memory<byte> Memory => new(_array ?? throw Disposed(), 0, size);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _array, null) is not { } array)
            return;

        pool.Arrays.Return(array, stripe);
        pool.Release(size, stripe);
    }

    private static ObjectDisposedException Disposed() =>
        new(nameof(IMemoryOwner<>), "This buffer has been disposed, and its memory is back in the pool.");
}
