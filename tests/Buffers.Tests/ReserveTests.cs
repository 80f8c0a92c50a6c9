namespace GfpScopes.Buffers.Tests;

public sealed class ReserveTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000, new ReclaimingPoolOptions { ReserveBytes = 200 });

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void Other_rents_leave_it_alone()
    {
        using IMemoryOwner<byte> all = _pool.Rent(800);

        Assert.False(_pool.TryRent(1, Gfp.NoWait, out _));
        Assert.Contains("200 are reserved", Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(1)).Message);
        Assert.Equal(800, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_size_that_needs_it_is_refused_without_reclaim_or_a_wait()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 5);

        Assert.False(_pool.TryRent(801, Gfp.Kernel, out _));
        await Assert.ThrowsAsync<InsufficientMemoryException>(() => _pool.RentAsync(801).OrHang());
        Assert.Empty(cache.Calls);
    }

    [Fact]
    public void A_flush_gets_its_scratch_buffer_from_a_full_pool_but_cannot_pass_the_budget()
    {
        FakeCache dirty = FakeCache.Unregistered(_pool, pages: 8);
        (long InUse, bool GotMore) during = default;
        _pool.Register("flush", Gfp.Fs, (bytes, _) =>
        {
            using IMemoryOwner<byte> scratch = _pool.Rent(200);
            during = (_pool.BytesInUse, _pool.TryRent(1, Gfp.Kernel, out IMemoryOwner<byte>? _));
            return dirty.Evict(bytes);
        });

        using IMemoryOwner<byte> page = _pool.Rent(100);

        Assert.Equal((1000, false), during);
        Assert.Equal(800, _pool.BytesInUse);
    }

    [Fact]
    public async Task An_async_flush_gets_it_too_ahead_of_the_rent_that_is_waiting()
    {
        FakeCache dirty = FakeCache.Unregistered(_pool, pages: 8);
        _pool.Register(new ScriptedAsyncShrinker(async (bytes, token) =>
        {
            await Task.Delay(1, token);
            using IMemoryOwner<byte> scratch = await _pool.RentAsync(200, Gfp.Kernel, token);
            return dirty.Evict(bytes);
        }));

        await _pool.RentAsync(100).OrHang();

        Assert.Equal(7, dirty.Count);
    }
}
