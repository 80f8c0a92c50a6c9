namespace GfpScopes.Buffers.Tests;

/// <summary>Correct code passes the deadlock check.</summary>
public sealed class DeadlockCheckSilenceTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(100_000, new ReclaimingPoolOptions { DeadlockCheck = Threads.HangLimit / 2 });

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData("SemaphoreSlim")]
    [InlineData("lock")]
    [InlineData("ReaderWriterLockSlim")]
    public async Task Scoped_code_passes_on_eight_threads(string kind)
    {
        const int Rounds = 15;
        Action<Action> underLock = Locks.Create(kind);
        FakeCache clean = FakeCache.In(_pool, Gfp.Reclaim, pages: 0);
        var writeBack = new ScriptedShrinker(_ => { underLock(() => { }); return 0; }, Gfp.Fs);
        _pool.Register(writeBack);

        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Threads.Start(() =>
        {
            for (int round = 0; round < Rounds; round++)
            {
                _pool.Rent(100).Dispose();
                underLock(() =>
                {
                    using (Memalloc.NoFs())
                        _pool.Rent(100).Dispose();
                });
            }

            return 0;
        })));

        Assert.Equal(8 * Rounds, writeBack.Calls);
        Assert.Equal(8 * Rounds, clean.Calls.Count(call => call == (1, Gfp.NoFs)));
        Assert.Equal(0, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_flow_scope_under_an_async_lock_passes()
    {
        using var journal = new SemaphoreSlim(1, 1);
        var writeBack = new ScriptedAsyncShrinker(
            async (_, token) =>
            {
                await journal.WaitAsync(token);
                journal.Release();
                return 0;
            },
            Gfp.Fs);
        _pool.Register(writeBack);

        await _pool.RentAsync(1).OrHang();
        await journal.WaitAsync();
        using (Memalloc.FlowNoFs())
            await _pool.RentAsync(1).OrHang();

        Assert.Equal((1, Gfp.Kernel), Assert.Single(writeBack.Calls));
    }

    [Fact]
    public void A_rent_that_could_never_reclaim_asks_no_shrinker()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 0);

        Assert.True(_pool.TryRent(1, Gfp.NoWait, out _));
        Assert.True(_pool.TryRent(0, Gfp.Kernel, out _));
        Assert.False(_pool.TryRent(int.MaxValue, Gfp.Kernel, out _));

        Assert.Empty(cache.Calls);
    }

    [Fact]
    public void A_shrinkers_own_rent_starts_no_check_and_its_failure_is_only_announced()
    {
        var shrinker = new ScriptedShrinker(_ =>
        {
            _pool.Rent(10).Dispose();
            throw new IOException();
        });
        _pool.Register(shrinker);
        List<Exception> announced = [];
        _pool.ShrinkerFailed += (_, e) => announced.Add(e.Exception);

        Assert.True(_pool.TryRent(1, Gfp.Kernel, out _));

        Assert.Equal(1, shrinker.Calls);
        Assert.IsType<IOException>(Assert.Single(announced));
    }
}
