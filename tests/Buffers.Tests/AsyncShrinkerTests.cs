namespace GfpScopes.Buffers.Tests;

public sealed class AsyncShrinkerTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000, new ReclaimingPoolOptions { RestrictedWaitLimit = TimeSpan.FromDays(1) });

    public void Dispose() => _pool.Dispose();

    [Fact]
    public async Task RentAsync_runs_both_kinds_cheapest_first()
    {
        var writeBack = ScriptedAsyncShrinker.Over(FakeCache.Unregistered(_pool, pages: 8), Gfp.Fs);
        _pool.Register(writeBack);
        FakeCache clean = FakeCache.In(_pool, Gfp.Reclaim, pages: 2);

        await _pool.RentAsync(500).OrHang();

        Assert.Equal(0, clean.Count);
        Assert.Equal((300, Gfp.Kernel), Assert.Single(writeBack.Calls));
    }

    [Fact]
    public async Task A_thread_scope_at_the_call_holds_after_the_first_await()
    {
        var device = ScriptedAsyncShrinker.Over(FakeCache.Unregistered(_pool, pages: 1), Gfp.Io);
        _pool.Register(device);
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 8);
        IMemoryOwner<byte> held = _pool.Rent(100);
        Task Rent()
        {
            using (Memalloc.NoFs())
                return _pool.RentAsync(200).OrHang();
        }

        Task rent = Rent();
        await Threads.Until(() => device.Calls.Count >= 3);
        held.Dispose();
        await rent;

        Assert.All(device.Calls, call => Assert.Equal(Gfp.NoFs, call.Mask));
        Assert.Empty(dirty.Calls);
    }

    [Fact]
    public void The_synchronous_rents_never_run_one_and_say_so()
    {
        var shrinker = ScriptedAsyncShrinker.Over(FakeCache.Unregistered(_pool, pages: 10));
        _pool.Register(shrinker);

        Assert.False(_pool.TryRent(1, Gfp.Kernel, out _));
        Assert.Throws<InsufficientMemoryException>(() => _pool.RentSegments(1, Gfp.Kernel));
        Assert.Contains(
            "Only RentAsync and background reclaim run ScriptedAsyncShrinker",
            Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(1)).Message);
        Assert.Empty(shrinker.Calls);
    }

    [Fact]
    public async Task Its_rent_after_an_await_neither_reclaims_nor_waits()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        Exception? inner = null;
        var shrinker = new ScriptedAsyncShrinker(async (bytes, token) =>
        {
            await Task.Delay(1, token);
            inner = await Record.ExceptionAsync(() => _pool.RentAsync(1, Gfp.Kernel, token).AsTask());
            return cache.Evict(bytes);
        });
        _pool.Register(shrinker);

        await _pool.RentAsync(100).OrHang();

        Assert.Contains("made by a shrinker", Assert.IsType<InsufficientMemoryException>(inner).Message);
        Assert.Single(shrinker.Calls);
    }

    [Fact]
    public async Task The_renter_is_not_taken_for_a_shrinker_while_one_is_suspended_or_afterwards()
    {
        var resume = new TaskCompletionSource<long>();
        _pool.Register(new ScriptedAsyncShrinker((_, _) => resume.Task));
        FakeCache.In(_pool, Gfp.Fs, pages: 10);

        Task rent = _pool.RentAsync(100).OrHang();
        Assert.True(_pool.TryRent(100, Gfp.Kernel, out _));
        resume.SetResult(0);
        await rent;

        Assert.True(_pool.TryRent(100, Gfp.Kernel, out _));
    }

    [Fact]
    public async Task One_that_throws_is_announced_and_the_next_serves_the_rent()
    {
        var broken = new ScriptedAsyncShrinker((_, _) => Task.FromException<long>(new IOException()));
        _pool.Register(broken);
        FakeCache.In(_pool, Gfp.Fs, pages: 10);
        List<ShrinkerFailedEventArgs> announced = [];
        _pool.ShrinkerFailed += (_, e) => announced.Add(e);

        await _pool.RentAsync(100).OrHang();

        Assert.Same(broken, Assert.Single(announced).AsyncShrinker);
        Assert.IsType<IOException>(announced[0].Exception);
    }

    [Fact]
    public async Task One_that_hangs_is_told_of_a_cancellation_and_does_not_keep_the_rent()
    {
        using IMemoryOwner<byte> held = _pool.Rent(1000);
        CancellationToken handed = default;
        _pool.Register(new ScriptedAsyncShrinker((_, token) =>
        {
            handed = token;
            return new TaskCompletionSource<long>().Task;
        }));
        using var cancellation = new CancellationTokenSource();
        Task rent = _pool.RentAsync(1, Gfp.Kernel, cancellation.Token).OrHang();

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rent);
        Assert.True(handed.IsCancellationRequested);
    }

    [Fact]
    public async Task One_that_hangs_does_not_keep_a_rent_from_returned_memory()
    {
        IMemoryOwner<byte> held = _pool.Rent(1000);
        _pool.Register(new ScriptedAsyncShrinker((_, _) => new TaskCompletionSource<long>().Task));
        Task rent = _pool.RentAsync(1).OrHang();

        held.Dispose();

        await rent;
        Assert.Equal(1, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_removed_one_is_not_called()
    {
        var removed = new ScriptedAsyncShrinker((_, _) => Task.FromResult(0L));
        _pool.Register(removed).Dispose();
        FakeCache.In(_pool, Gfp.Fs, pages: 10);

        await _pool.RentAsync(100).OrHang();

        Assert.Empty(removed.Calls);
    }
}
