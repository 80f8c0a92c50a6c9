namespace GfpScopes.Buffers.Tests;

public sealed class FaultyShrinkerTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void One_that_throws_is_announced_and_the_next_serves_the_rent()
    {
        var failure = new IOException("disk full");
        var broken = new ScriptedShrinker(_ => throw failure);
        _pool.Register(broken);
        FakeCache.In(_pool, Gfp.Fs, pages: 10);
        List<ShrinkerFailedEventArgs> announced = [];
        _pool.ShrinkerFailed += (_, e) => announced.Add(e);

        using IMemoryOwner<byte> buffer = _pool.Rent(100);

        Assert.Same(failure, Assert.Single(announced).Exception);
        Assert.Same(broken, announced[0].Shrinker);
        Assert.Equal(1000, _pool.BytesInUse);
    }

    [Fact]
    public void A_refusal_carries_what_a_shrinker_threw()
    {
        var failure = new IOException("disk full");
        _pool.Register(new ScriptedShrinker(_ => throw failure));
        using IMemoryOwner<byte> all = _pool.Rent(1000);

        var refusal = Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(1));

        Assert.Same(failure, refusal.InnerException);
        Assert.Contains("ScriptedShrinker threw IOException", refusal.Message);
    }

    [Fact]
    public void What_one_freed_before_it_threw_counts()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        _pool.Register(new ScriptedShrinker(_ => throw new IOException($"failed after {cache.Evict(1)} bytes")));

        Assert.True(_pool.TryRent(300, Gfp.Kernel, out _));
        Assert.Equal(7, cache.Count);
    }

    [Fact]
    public void An_exception_from_the_failure_handler_reaches_the_renter_and_loses_nothing()
    {
        IDisposable broken = _pool.Register(new ScriptedShrinker(_ => throw new IOException()));
        FakeCache.In(_pool, Gfp.Fs, pages: 10);
        _pool.ShrinkerFailed += (_, e) => throw new InvalidOperationException("fatal", e.Exception);

        Assert.Throws<InvalidOperationException>(() => _pool.Rent(100));
        Assert.Equal(1000, _pool.BytesInUse);
        broken.Dispose();
        Assert.True(_pool.TryRent(1000, Gfp.Kernel, out _));
    }

    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(long.MinValue)]
    [InlineData(0)]
    public void What_one_reports_changes_nothing(long reported)
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 5);
        using IMemoryOwner<byte> pinned = _pool.Rent(500);
        _pool.Register(new ScriptedShrinker(_ =>
        {
            cache.Evict(1);
            return reported;
        }));

        Assert.True(_pool.TryRent(300, Gfp.Kernel, out _));
        Assert.False(_pool.TryRent(300, Gfp.Kernel, out _));
        Assert.Equal(800, _pool.BytesInUse);
    }

    [Fact]
    public void Two_that_pass_the_same_bytes_back_and_forth_end_in_a_refusal()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 1);
        using IMemoryOwner<byte> pinned = _pool.Rent(900);
        _pool.Register(new ScriptedShrinker(cache.Evict));
        _pool.Register(new ScriptedShrinker(_ =>
        {
            cache.Add(_pool.Rent(100));
            return 0;
        }));

        Assert.False(Threads.Run(() => _pool.TryRent(200, Gfp.Kernel, out _)));
    }

    [Fact]
    public void One_unregistered_during_reclaim_is_not_called_again()
    {
        FakeCache pages = FakeCache.Unregistered(_pool, pages: 10);
        List<IDisposable> registrations = [];
        var quitter = new ScriptedShrinker(_ =>
        {
            registrations.ForEach(registration => registration.Dispose());
            return pages.Evict(1);
        });
        var next = new ScriptedShrinker(pages.Evict);
        registrations.AddRange([_pool.Register(quitter), _pool.Register(next)]);

        Assert.False(_pool.TryRent(200, Gfp.Kernel, out _));
        Assert.Equal((1, 0), (quitter.Calls, next.Calls));
        Assert.Equal(900, _pool.BytesInUse);
    }

    [Fact]
    public void Disposing_one_registration_twice_leaves_another_of_the_same_shrinker()
    {
        IDisposable second = _pool.Register(FakeCache.In(_pool, Gfp.Reclaim, pages: 10));
        second.Dispose();
        second.Dispose();

        Assert.True(_pool.TryRent(100, Gfp.Kernel, out _));
    }

    [Fact]
    public void Disposing_the_pool_during_reclaim_stops_it()
    {
        _pool.Register(new ScriptedShrinker(_ =>
        {
            _pool.Dispose();
            return 0;
        }));
        FakeCache cache = FakeCache.In(_pool, Gfp.Fs, pages: 10);

        Assert.False(_pool.TryRent(100, Gfp.Kernel, out _));
        Assert.Empty(cache.Calls);
    }
}
