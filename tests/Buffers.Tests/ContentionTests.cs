namespace GfpScopes.Buffers.Tests;

public sealed class ContentionTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void A_shrinker_runs_on_the_renting_thread_while_others_use_every_part_of_the_pool()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Io, pages: 10);
        int renter = Environment.CurrentManagedThreadId;
        (int Thread, long BytesInUse) seen = default;
        using IDisposable registration = _pool.Register(new ScriptedShrinker(_ =>
        {
            if (seen == default && Environment.CurrentManagedThreadId == renter)
            {
                seen = (renter, Threads.Run(() =>
                {
                    _pool.Register(new FakeCache(Gfp.Fs)).Dispose();
                    _pool.Rent(200).Dispose();
                    return _pool.BytesInUse;
                }));
            }

            return 0;
        }));

        _pool.Rent(100).Dispose();

        Assert.Equal((renter, 800), seen);
        Assert.Equal(8, cache.Count);
    }

    [Fact]
    public void Reclaim_goes_on_however_often_another_thread_takes_what_it_freed()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 100, pageSize: 10);
        List<IMemoryOwner<byte>> stolen = [];
        _pool.Register(new ScriptedShrinker(bytes =>
        {
            long freed = cache.Evict(bytes);
            if (stolen.Count < 99)
                stolen.Add(Threads.Run(() => _pool.Rent(10, Gfp.NoWait)));
            return freed;
        }));

        Assert.True(_pool.TryRent(10, Gfp.Kernel, out _));
        Assert.Equal(99, stolen.Count);
    }

    [Fact]
    public void A_cache_that_another_thread_refills_just_after_it_was_found_empty_is_asked_again()
    {
        IMemoryOwner<byte>? held = _pool.Rent(1000);
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 0);
        _pool.Register(new ScriptedShrinker(_ => Threads.Run(() =>
        {
            held.Dispose();
            cache.Add(_pool.Rent(1000, Gfp.NoWait));
            return 0;
        })));

        Assert.True(_pool.TryRent(100, Gfp.Kernel, out _));
        Assert.Equal(2, cache.Calls.Count);
    }

    [Fact]
    public void Endless_traffic_from_other_threads_does_not_keep_a_hopeless_rent_going()
    {
        using IMemoryOwner<byte> pinned = _pool.Rent(900);
        var shrinker = new ScriptedShrinker(_ => Threads.Run(() =>
        {
            _pool.Rent(1, Gfp.NoWait).Dispose();
            return 0;
        }));
        _pool.Register(shrinker);

        Assert.False(_pool.TryRent(200, Gfp.Kernel, out _));
        Assert.Equal(16, shrinker.Calls);
    }

    [Fact]
    public async Task A_rent_waits_for_the_pages_that_another_thread_is_freeing()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        using var busy = new ManualResetEventSlim();
        Thread? waiter = null;
        Task<bool>? second = null;
        _pool.Register(new ScriptedShrinker(_ =>
        {
            // Like a shrinker with a try-lock: a second caller leaves at once, with nothing.
            if (busy.IsSet)
            {
                Volatile.Write(ref waiter, Thread.CurrentThread);
                return 0;
            }

            busy.Set();
            second = Threads.Start(() => _pool.TryRent(100, Gfp.Kernel, out IMemoryOwner<byte>? _));
            while (Volatile.Read(ref waiter) is not { ThreadState: not ThreadState.Background })
                Thread.Yield();
            return cache.Evict(1000);
        }));

        long start = Environment.TickCount64;
        Assert.True(await Threads.Start(() => _pool.TryRent(100, Gfp.Kernel, out _)));

        // The pool waits for a second at most, so a machine that stalls for that long may see a refusal.
        Assert.True(await second! || Environment.TickCount64 - start > 900);
    }

    [Theory]
    [InlineData(Gfp.NoFs)]
    [InlineData(Gfp.Kernel)]
    public void A_rent_is_refused_and_does_not_hang_while_another_threads_shrinker_waits_for_it(Gfp mask)
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        bool? granted = null;
        int callers = 0;
        _pool.Register(new ScriptedShrinker(bytes =>
        {
            if (Interlocked.Increment(ref callers) > 1)
                return 0;
            granted = Threads.Run(() => _pool.TryRent(100, mask, out _));
            return cache.Evict(bytes);
        }));

        Assert.True(_pool.TryRent(100, Gfp.Kernel, out _));
        Assert.False(granted);
    }
}
