using System.Collections.Concurrent;

namespace GfpScopes.Buffers.Tests;

/// <summary>A well-behaved shrinker: it holds buffers, and evicts the oldest on demand.</summary>
internal sealed class FakeCache(Gfp needs, string name = "cache") : IShrinker
{
    private readonly ConcurrentQueue<IMemoryOwner<byte>> _buffers = new();

    public Gfp Needs => needs;

    public int Count => _buffers.Count;

    public ConcurrentQueue<(long Bytes, Gfp Mask)> Calls { get; } = new();

    /// <summary>Rents the pages, and registers the cache that holds them.</summary>
    public static FakeCache In(ReclaimingPool pool, Gfp needs, int pages, int pageSize = 100, string name = "cache")
    {
        FakeCache cache = Unregistered(pool, pages, pageSize, needs, name);
        pool.Register(cache);
        return cache;
    }

    /// <summary>Rents the pages for a test that wraps the cache in a shrinker of its own.</summary>
    public static FakeCache Unregistered(ReclaimingPool pool, int pages, int pageSize = 100, Gfp needs = Gfp.Reclaim, string name = "cache")
    {
        var cache = new FakeCache(needs, name);
        for (int i = 0; i < pages; i++)
            cache.Add(pool.Rent(pageSize, Gfp.NoWait));
        return cache;
    }

    public void Add(IMemoryOwner<byte> buffer) => _buffers.Enqueue(buffer);

    public long Shrink(long bytes, Gfp mask)
    {
        Calls.Enqueue((bytes, mask));
        return Evict(bytes);
    }

    public long Evict(long bytes)
    {
        long freed = 0;
        while (freed < bytes && _buffers.TryDequeue(out IMemoryOwner<byte>? buffer))
        {
            freed += buffer.Memory.Length;
            buffer.Dispose();
        }

        return freed;
    }

    public override string ToString() => name;
}
