namespace GfpScopes.Buffers.Tests;

public sealed class StressTests : IDisposable
{
    private const int ThreadCount = 8;
    private const int Steps = 4000;
    private const int BudgetBytes = 64 * 1024;

    private static readonly Gfp[] s_masks = [Gfp.Kernel, Gfp.Kernel, Gfp.NoFs, Gfp.NoIo, Gfp.NoWait];

    private readonly ReclaimingPool _pool = new(BudgetBytes);
    private readonly FakeCache[] _caches = [new(Gfp.Reclaim), new(Gfp.Io), new(Gfp.Fs)];

    // Kept apart from the pool's own count: raised after a rent and lowered before its return, so never above the truth.
    private long _held;

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Eight_threads_with_faulty_shrinkers_never_exceed_the_budget_and_lose_no_bytes(int seed)
    {
        int failures = 0;
        _pool.ShrinkerFailed += (_, _) => Interlocked.Increment(ref failures);
        for (int i = 0; i < _caches.Length; i++)
            _pool.Register(Faulty(_caches[i], new Random((seed * 100) + i)));

        int[] granted = await OnEveryThread(seed, RentAtRandom);

        Assert.InRange(granted.Sum(), ThreadCount * Steps / 10, (ThreadCount * Steps) - 1);
        Assert.NotEqual(0, failures);
        Assert.Equal(_held, _pool.BytesInUse);
        Array.ForEach(_caches, cache => cache.Evict(long.MaxValue));
        Assert.Equal(0, _pool.BytesInUse);
        Assert.True(_pool.TryRent(BudgetBytes, Gfp.NoWait, out _));
    }

    [Fact]
    public async Task Contention_never_refuses_a_rent_while_memory_is_reclaimable()
    {
        _pool.Register(_caches[0]);

        int[] refused = await OnEveryThread(seed: 1, random => Enumerable.Range(0, Steps).Count(_ =>
        {
            if (!_pool.TryRent(random.Next(1, BudgetBytes / ThreadCount), Gfp.Kernel, out IMemoryOwner<byte>? buffer))
                return true;
            _caches[0].Add(buffer);
            return false;
        }));

        Assert.Equal(0, refused.Sum());
    }

    [Fact]
    public async Task Rents_that_together_fit_the_budget_need_no_reclaim()
    {
        int[] refused = await OnEveryThread(seed: 1, _ => Enumerable.Range(0, Steps * 10).Count(_ =>
        {
            bool granted = _pool.TryRent(BudgetBytes / ThreadCount, Gfp.NoWait, out IMemoryOwner<byte>? buffer);
            buffer?.Dispose();
            return !granted;
        }));

        Assert.Equal(0, refused.Sum());
        Assert.Equal(0, _pool.BytesInUse);
    }

    private static async Task<int[]> OnEveryThread(int seed, Func<Random, int> work)
    {
        using var start = new Barrier(ThreadCount);
        return await Task.WhenAll(Enumerable.Range(0, ThreadCount).Select(thread => Threads.Start(() =>
        {
            start.SignalAndWait();
            return work(new Random((seed * 1000) + thread));
        })));
    }

    private int RentAtRandom(Random random)
    {
        int granted = 0;
        for (int step = 0; step < Steps; step++)
        {
            using IDisposable? passing = random.Next(20) == 0 ? _pool.Register(new ScriptedShrinker(_caches[0].Evict)) : null;
            using MemallocScope scope = random.Next(8) == 0 ? Memalloc.NoFs() : default;
            Gfp mask = s_masks[random.Next(s_masks.Length)];
            if (random.Next(30) == 0)
                granted += TryRentSegments(random.Next(BudgetBytes / 2), mask) ? 1 : 0;
            else
                granted += TryRentAndCache(random, mask) ? 1 : 0;
            Assert.InRange(_pool.BytesInUse, 0, BudgetBytes);
        }

        return granted;
    }

    private bool TryRentAndCache(Random random, Gfp mask)
    {
        if (!_pool.TryRent(random.Next(4096), mask, out IMemoryOwner<byte>? rented))
            return false;

        var buffer = new CountedBuffer(rented, Hold);
        if (random.Next(4) == 0)
        {
            buffer.Dispose();
            rented.Dispose();
        }
        else
        {
            _caches[random.Next(_caches.Length)].Add(buffer);
        }

        return true;
    }

    private bool TryRentSegments(int size, Gfp mask)
    {
        try
        {
            using SegmentedBuffer buffer = _pool.RentSegments(size, mask);
            Hold(size);
            Hold(-size);
            return true;
        }
        catch (InsufficientMemoryException)
        {
            return false;
        }
    }

    private void Hold(long bytes) => Assert.InRange(Interlocked.Add(ref _held, bytes), 0, BudgetBytes);

    private ScriptedShrinker Faulty(FakeCache cache, Random faults) => new(
        bytes =>
        {
            int fault;
            lock (faults)
                fault = faults.Next(12);

            if (fault == 0 && _pool.TryRent(64, Gfp.Kernel, out IMemoryOwner<byte>? scratch))
                scratch.Dispose();

            return fault switch
            {
                1 => throw new IOException("failed at once"),
                2 => throw new IOException($"failed after {cache.Evict(1)} bytes"),
                3 => long.MaxValue,
                4 => -cache.Evict(bytes),
                5 => cache.Evict(long.MaxValue),
                _ => cache.Evict(bytes),
            };
        },
        cache.Needs);
}
