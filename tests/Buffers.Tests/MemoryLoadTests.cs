namespace GfpScopes.Buffers.Tests;

[Collection(nameof(Alone))]
public sealed class MemoryLoadTests
{
    [Fact]
    public async Task A_collection_under_high_load_asks_for_a_quarter_though_the_budget_has_room()
    {
        int highReadings = 0;
        int readings = 0;
        using var pool = new ReclaimingPool(100_000, new ReclaimingPoolOptions
        {
            ShrinkOnHighMemoryLoad = true,
            MemoryHeadroom = () =>
            {
                Interlocked.Increment(ref readings);
                return Interlocked.Exchange(ref highReadings, 0) == 1 ? -1 : 1 << 20;
            },
        });
        FakeCache cache = FakeCache.In(pool, Gfp.Fs, pages: 40);

        await CollectUntil(() => Volatile.Read(ref readings) >= 3);
        Assert.Empty(cache.Calls);

        Volatile.Write(ref highReadings, 1);
        await CollectUntil(() => pool.BytesInUse == 3000);
        Assert.Equal((1000, Gfp.Kernel), Assert.Single(cache.Calls));
    }

    [Fact]
    public async Task Growing_by_the_room_that_was_reported_needs_no_collection()
    {
        using var pool = new ReclaimingPool(1 << 20, new() { ShrinkOnHighMemoryLoad = true, MemoryHeadroom = () => 10_000 });
        FakeCache cache = FakeCache.In(pool, Gfp.Fs, pages: 4, pageSize: 1000);

        using IMemoryOwner<byte> large = pool.Rent(12_000);

        await Threads.Until(() => cache.Count == 0);
        Assert.Equal((4000, Gfp.Kernel), cache.Calls.First());
    }

    // The runtime reads its limit when it starts, and again when it is asked to.
    [Fact]
    public async Task A_heap_near_its_limit_counts_as_high_load()
    {
        using var pool = new ReclaimingPool(1L << 30, new ReclaimingPoolOptions { ShrinkOnHighMemoryLoad = true });
        FakeCache cache = FakeCache.In(pool, Gfp.Fs, pages: 200, pageSize: 1 << 20);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        try
        {
            SetHeapLimit((ulong)GC.GetTotalMemory(forceFullCollection: false) / 82 * 100);
            await CollectUntil(() => cache.Count <= 150);
        }
        finally
        {
            SetHeapLimit(0);
        }

        Assert.InRange(pool.BytesInUse, 0, 150 << 20);
    }

    private static void SetHeapLimit(ulong bytes)
    {
        AppContext.SetData("GCHeapHardLimit", bytes);
        GC.RefreshMemoryLimit();
    }

    private static Task CollectUntil(Func<bool> condition) => Threads.Until(() =>
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return condition();
    });
}
