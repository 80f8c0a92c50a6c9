namespace GfpScopes.Buffers.Tests;

public sealed class RentTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(333)]
    [InlineData(1000)]
    public void A_buffer_has_and_is_charged_exactly_the_size_asked_for(int size)
    {
        using (IMemoryOwner<byte> buffer = _pool.Rent(size))
        {
            Assert.Equal(size, buffer.Memory.Length);
            Assert.Equal(size, _pool.BytesInUse);
        }

        Assert.Equal(0, _pool.BytesInUse);
    }

    [Theory]
    [InlineData(long.MaxValue, 4096)]
    [InlineData(1000, 1000)]
    public void The_default_size_fits_the_budget(long budget, int expected)
    {
        using var pool = new ReclaimingPool(budget);
        using IMemoryOwner<byte> buffer = pool.Rent();
        Assert.Equal(expected, buffer.Memory.Length);
    }

    [Fact]
    public void A_full_pool_grants_zero_bytes_and_not_one()
    {
        using IMemoryOwner<byte> all = _pool.Rent(1000);

        Assert.True(_pool.TryRent(0, Gfp.NoWait, out _));
        Assert.False(_pool.TryRent(1, Gfp.Kernel, out IMemoryOwner<byte>? refused));
        Assert.Null(refused);
        Assert.Contains("no shrinker is registered", Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(1)).Message);
        Assert.Equal(1000, _pool.BytesInUse);
    }

    [Theory]
    [InlineData(-2)]
    [InlineData(int.MinValue)]
    public void A_negative_size_is_an_argument_error(int size)
    {
        Assert.Throws<ArgumentOutOfRangeException>("minBufferSize", () => _pool.Rent(size));
        Assert.Throws<ArgumentOutOfRangeException>(nameof(size), () => _pool.Rent(size, Gfp.Kernel));
        Assert.Throws<ArgumentOutOfRangeException>(nameof(size), () => _pool.TryRent(size, Gfp.Kernel, out _));
    }

    [Theory]
    [InlineData(1001)]
    [InlineData(int.MaxValue)]
    public void A_size_over_the_budget_is_refused_without_draining_the_caches(int size)
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 5);

        Assert.Contains("whole budget of 1000", Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(size)).Message);
        Assert.False(_pool.TryRent(size, Gfp.Kernel, out _));
        Assert.Empty(cache.Calls);
    }

    [Fact]
    public void A_size_that_no_array_can_have_is_an_argument_error()
    {
        using var pool = new ReclaimingPool(long.MaxValue);
        Assert.Equal(Array.MaxLength, pool.MaxBufferSize);
        Assert.Throws<ArgumentOutOfRangeException>(() => pool.Rent(pool.MaxBufferSize + 1));
    }

    [Fact]
    public void Bad_set_up_arguments_are_named()
    {
        Assert.Throws<ArgumentOutOfRangeException>("budgetBytes", () => new ReclaimingPool(0));
        Assert.Throws<ArgumentOutOfRangeException>("budgetBytes", () => new ReclaimingPool(-1));
        Assert.Throws<ArgumentNullException>("name", () => new ReclaimingPool(1, name: null!));
        Assert.Throws<ArgumentNullException>("shrinker", () => _pool.Register(null!));
        Assert.Throws<ArgumentException>("shrinker", () => _pool.Register(new FakeCache((Gfp)8)));
    }

    [Fact]
    public void A_second_dispose_returns_nothing_and_use_after_dispose_throws()
    {
        IMemoryOwner<byte> first = _pool.Rent(100);
        first.Dispose();
        using IMemoryOwner<byte> second = _pool.Rent(100);
        first.Dispose();

        Assert.Equal(100, _pool.BytesInUse);
        Assert.Throws<ObjectDisposedException>(() => first.Memory);
    }

    [Fact]
    public void A_disposed_pool_refuses_use_but_takes_its_buffers_back()
    {
        IMemoryOwner<byte> buffer = _pool.Rent(100);
        IDisposable registration = _pool.Register(new FakeCache(Gfp.Reclaim));
        _pool.Dispose();

        Assert.Throws<ObjectDisposedException>(() => _pool.Rent(1));
        Assert.Throws<ObjectDisposedException>(() => _pool.TryRent(1, Gfp.Kernel, out _));
        Assert.Throws<ObjectDisposedException>(() => _pool.RentSegments(1, Gfp.Kernel));
        Assert.Throws<ObjectDisposedException>(() => _pool.Register(new FakeCache(Gfp.Reclaim)));
        Assert.Equal(100, buffer.Memory.Length);
        registration.Dispose();
        buffer.Dispose();
        Assert.Equal(0, _pool.BytesInUse);
    }

    [Fact]
    public void A_buffer_may_be_returned_on_another_thread()
    {
        Threads.Run(() => _pool.Rent(10)).Dispose();
        Assert.True(_pool.TryRent(1000, Gfp.NoWait, out _));
    }
}
