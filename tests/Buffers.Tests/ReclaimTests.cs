namespace GfpScopes.Buffers.Tests;

public sealed class ReclaimTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(Gfp.Kernel, Gfp.Fs, true)]
    [InlineData(Gfp.Kernel, Gfp.Kernel, true)]
    [InlineData(Gfp.NoFs, Gfp.Fs, false)]
    [InlineData(Gfp.NoFs, Gfp.Io | Gfp.Fs, false)]
    [InlineData(Gfp.NoFs, Gfp.Io, true)]
    [InlineData(Gfp.NoIo, Gfp.Io, false)]
    [InlineData(Gfp.NoIo, Gfp.NoWait, true)]
    [InlineData(Gfp.Reclaim | Gfp.Fs, Gfp.Fs, false)]
    [InlineData(Gfp.Io | Gfp.Fs, Gfp.Io, false)]
    [InlineData(Gfp.NoWait, Gfp.NoWait, false)]
    public void A_shrinker_runs_only_if_the_mask_has_Reclaim_and_all_it_needs(Gfp mask, Gfp needs, bool runs)
    {
        FakeCache cache = FakeCache.In(_pool, needs, pages: 10);

        Assert.Equal(runs, _pool.TryRent(100, mask, out _));
        Assert.Equal(runs ? 1 : 0, cache.Calls.Count);
    }

    [Fact]
    public void A_shrinker_is_handed_the_shortfall_and_the_applied_mask()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Io, pages: 9);
        using (Memalloc.NoFs())
            _pool.Rent(250).Dispose();

        Assert.Equal((150, Gfp.NoFs), Assert.Single(cache.Calls));
    }

    [Fact]
    public void Shrinkers_run_cheapest_first_and_then_in_order_of_registration()
    {
        List<string> order = [];
        foreach ((string name, Gfp needs) in new[] { ("fs1", Gfp.Kernel), ("io", Gfp.Io), ("fs2", Gfp.Fs), ("clean", Gfp.Reclaim) })
        {
            _pool.Register(new ScriptedShrinker(_ => { order.Add(name); return 0; }, needs));
        }

        using IMemoryOwner<byte> all = _pool.Rent(1000);
        Assert.False(_pool.TryRent(1, Gfp.Kernel, out _));
        Assert.Equal("clean io fs1 fs2", string.Join(' ', order));
    }

    [Fact]
    public void A_cheap_shrinker_that_frees_in_small_batches_is_drained_before_a_dear_one_runs()
    {
        FakeCache dear = FakeCache.In(_pool, Gfp.Fs, pages: 5);
        FakeCache cheap = FakeCache.Unregistered(_pool, pages: 100, pageSize: 5);
        _pool.Register(new ScriptedShrinker(_ => cheap.Evict(1)));

        using IMemoryOwner<byte> buffer = _pool.Rent(600);

        Assert.Equal(0, cheap.Count);
        Assert.Equal((100, Gfp.Kernel), Assert.Single(dear.Calls));
    }

    [Fact]
    public void A_refusal_names_the_mask_and_the_shrinkers_that_it_kept_out()
    {
        FakeCache.In(_pool, Gfp.Reclaim, pages: 0, name: "clean pages");
        FakeCache.In(_pool, Gfp.Io | Gfp.Fs, pages: 10, name: "write-back");
        _pool.Register(new ScriptedShrinker(_ => 0, Gfp.Io));

        using (Memalloc.NoIo())
        {
            Assert.Equal(
                "Pool 'default' cannot rent 100 bytes: 1000 of its 1000 bytes are in use, and reclaim could free no more. " +
                "The mask that applied was NoIo (narrowed from Kernel), which kept out ScriptedShrinker (needs Io), write-back (needs Io and Fs).",
                Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(100)).Message);
        }

        Assert.Contains(
            "allows no reclaim. The mask that applied was NoWait, which kept out clean pages (needs Reclaim)",
            Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(100, Gfp.NoWait)).Message);
    }

    [Theory]
    [InlineData("directly")]
    [InlineData("from a task")]
    [InlineData("in a foreign flow")]
    public void A_rent_made_by_a_shrinker_starts_no_reclaim_in_any_pool(string how)
    {
        using var other = new ReclaimingPool(100);
        FakeCache otherCache = FakeCache.In(other, Gfp.Reclaim, pages: 1);
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        ExecutionContext foreignFlow = ExecutionContext.Capture()!;
        Exception?[] refusals = [];
        void RentFromBoth() => refusals = [Record.Exception(() => _pool.Rent(1)), Record.Exception(() => other.Rent(1))];

        var shrinker = new ScriptedShrinker(bytes =>
        {
            if (how == "directly")
                RentFromBoth();
            else if (how == "from a task")
                Task.Factory.StartNew(RentFromBoth, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Wait();
            else
                ExecutionContext.Run(foreignFlow, _ => RentFromBoth(), null);
            return cache.Evict(bytes);
        });
        _pool.Register(shrinker);
        _pool.Rent(100).Dispose();

        Assert.Equal(1, shrinker.Calls);
        Assert.Empty(otherCache.Calls);
        Assert.Equal(2, refusals.Count(refusal => refusal is InsufficientMemoryException && refusal.Message.Contains("made by a shrinker")));
    }

    [Fact]
    public void Work_that_outlives_the_shrinker_that_started_it_may_reclaim()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        ExecutionContext? shrinkersFlow = null;
        _pool.Register(new ScriptedShrinker(bytes =>
        {
            shrinkersFlow ??= ExecutionContext.Capture();
            return cache.Evict(bytes);
        }));
        using IMemoryOwner<byte> first = _pool.Rent(100);

        ExecutionContext.Run(shrinkersFlow!, _ => _pool.Rent(100).Dispose(), null);

        Assert.Equal(8, cache.Count);
    }

    [Fact]
    public void A_shrinker_may_rent_what_is_free_and_that_is_not_taken_for_progress()
    {
        using IMemoryOwner<byte> pinned = _pool.Rent(900);
        var shrinker = new ScriptedShrinker(_ =>
        {
            _pool.Rent(100).Dispose();
            return 100;
        });
        _pool.Register(shrinker);

        Assert.Null(Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(200)).InnerException);
        Assert.Equal(1, shrinker.Calls);
    }
}
