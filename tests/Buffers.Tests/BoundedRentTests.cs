namespace GfpScopes.Buffers.Tests;

/// <summary>A rent that does not wait on purpose ends, whatever other threads do.</summary>
public sealed class BoundedRentTests : IDisposable
{
    private const int MiB = 1 << 20;
    private const int Page = 4096;

    private readonly ReclaimingPool _pool = new(4 * MiB);

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(3 * MiB, false)]
    [InlineData(1 * MiB, true)]
    public async Task A_large_rent_ends_while_another_thread_refills_each_page_that_it_frees(int size, bool fits)
    {
        using IMemoryOwner<byte> pinned = _pool.Rent(2 * MiB);
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 64, pageSize: 8 * Page);
        var shrinker = new ScriptedShrinker(_ =>
        {
            long freed = cache.Evict(1);
            if (Threads.Run(() => _pool.TryRent(8 * Page, Gfp.NoWait, out IMemoryOwner<byte>? page) ? page : null) is { } refill)
                cache.Add(refill);
            return freed;
        });
        _pool.Register(shrinker);

        Assert.Equal(fits, await Threads.Start(() => _pool.TryRent(size, Gfp.Kernel, out _)));

        Assert.InRange(shrinker.Calls, 1, 300);
        cache.Evict(long.MaxValue);
        Assert.True(_pool.TryRent((int)(_pool.BudgetBytes - _pool.BytesInUse), Gfp.NoWait, out _));
    }

    [Fact]
    public async Task A_rent_that_can_never_fit_ends_beside_a_thread_that_reclaims_and_refills()
    {
        using IMemoryOwner<byte> pinned = _pool.Rent(2 * MiB);
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 512, Page);
        Task<bool> hopeless = Threads.Start(() => _pool.TryRent(3 * MiB, Gfp.Kernel, out _));

        await Threads.Start(() =>
        {
            while (!hopeless.IsCompleted)
            {
                if (_pool.TryRent(Page, Gfp.Kernel, out IMemoryOwner<byte>? page))
                    cache.Add(page);
            }

            return 0;
        });

        Assert.False(await hopeless);
    }
}
