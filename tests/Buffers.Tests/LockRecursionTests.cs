namespace GfpScopes.Buffers.Tests;

/// <summary>Under real pressure, with no deadlock check, a shrinker comes back for the lock that the renter holds.</summary>
public sealed class LockRecursionTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);
    private readonly ReaderWriterLockSlim _index = new();

    public LockRecursionTests() => _pool.Register("index", Gfp.Reclaim, (_, _) => UnderLock(() => 0));

    public void Dispose()
    {
        _pool.Dispose();
        _index.Dispose();
    }

    [Fact]
    public async Task It_reaches_the_renter_though_another_shrinker_made_room()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Fs, pages: 10);

        var deadlock = Assert.Throws<ReclaimDeadlockException>(() => UnderLock(() => _pool.Rent(100)));
        await Assert.ThrowsAsync<ReclaimDeadlockException>(() => UnderLock(() => _pool.RentAsync(200).OrHang()));

        Assert.Equal("index", deadlock.ShrinkerName);
        Assert.IsType<LockRecursionException>(deadlock.InnerException);
        Assert.Equal(cache.Count * 100, _pool.BytesInUse);
    }

    [Fact]
    public void A_refusal_does_not_hide_it()
    {
        using IMemoryOwner<byte> all = _pool.Rent(1000);

        var refusal = Assert.Throws<InsufficientMemoryException>(() => UnderLock(() => _pool.Rent(1)));

        Assert.IsType<LockRecursionException>(refusal.InnerException);
        Assert.Throws<ReclaimDeadlockException>(() => UnderLock(() => _pool.TryRent(1, Gfp.Kernel, out _)));
    }

    [Fact]
    public void A_handler_sees_it_instead()
    {
        FakeCache.In(_pool, Gfp.Fs, pages: 10);
        List<Exception> announced = [];
        _pool.ShrinkerFailed += (_, e) => announced.Add(e.Exception);

        Assert.True(UnderLock(() => _pool.TryRent(100, Gfp.Kernel, out _)));

        Assert.IsType<LockRecursionException>(Assert.Single(announced));
    }

    private T UnderLock<T>(Func<T> work)
    {
        _index.EnterWriteLock();
        try
        {
            return work();
        }
        finally
        {
            _index.ExitWriteLock();
        }
    }
}
