using System.Collections.Concurrent;

namespace GfpScopes.Buffers.Tests;

/// <summary>Each of these rents from an empty pool. The shrinker stays blocked, so a short limit makes no test flaky.</summary>
public sealed class DeadlockCheckTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000, new ReclaimingPoolOptions { DeadlockCheck = TimeSpan.FromMilliseconds(50) });

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData("SemaphoreSlim")]
    [InlineData("lock")]
    [InlineData("Lock")]
    [InlineData("ReaderWriterLockSlim")]
    public void A_rent_under_the_shrinkers_lock_is_caught(string kind)
    {
        Action<Action> underLock = Locks.Create(kind);
        RegisterWriteBack(() => underLock(() => { }));

        underLock(() => AssertCaught(() => _pool.Rent(1)));
    }

    [Fact]
    public void A_rent_under_a_read_lock_is_caught_if_the_shrinker_writes()
    {
        var index = new ReaderWriterLockSlim();
        RegisterWriteBack(() =>
        {
            index.EnterWriteLock();
            index.ExitWriteLock();
        });

        index.EnterReadLock();
        AssertCaught(() => _pool.Rent(1));
        index.ExitReadLock();
    }

    [Fact]
    public void A_lock_taken_in_another_assembly_is_caught()
    {
        // The framework's synchronized writer holds a lock of its own while it calls the inner one.
        using var log = TextWriter.Synchronized(new CallbackWriter(() => _pool.Rent(1)));
        RegisterWriteBack(log.Flush);

        AssertCaught(() => log.Write('x'));
    }

    [Fact]
    public async Task A_shrinker_that_waits_for_the_renting_worker_is_caught()
    {
        var jobs = new BlockingCollection<Action>();
        RegisterWriteBack(() =>
        {
            var flushed = new TaskCompletionSource();
            jobs.Add(flushed.SetResult);
            flushed.Task.Wait();
        });
        jobs.Add(() => AssertCaught(() => _pool.Rent(1)));

        await Threads.Start(() =>
        {
            jobs.Take()();
            jobs.Take()();
            return 0;
        });
    }

    [Fact]
    public void Every_kind_of_rent_is_checked()
    {
        Action<Action> underLock = Locks.Create("lock");
        RegisterWriteBack(() => underLock(() => { }));

        underLock(() =>
        {
            AssertCaught(() => _pool.TryRent(1, Gfp.Kernel, out _));
            AssertCaught(() => _pool.RentSegments(1, Gfp.Kernel));
            AssertCaught(() => new PooledStream(_pool).WriteByte(1));
            AssertCaught(() => new PooledBufferWriter(_pool).GetMemory());
            AssertCaught(() => _pool.RentAsync(1).OrHang().GetAwaiter().GetResult());
        });
    }

    [Fact]
    public async Task An_async_shrinker_is_caught_by_RentAsync_and_is_no_danger_to_Rent()
    {
        var heldByRenter = new SemaphoreSlim(0, 1);
        var shrinker = new ScriptedAsyncShrinker(async (_, token) =>
        {
            await heldByRenter.WaitAsync(token);
            return 0;
        });
        _pool.Register(shrinker);

        _pool.Rent(1).Dispose();
        Assert.Empty(shrinker.Calls);

        var deadlock = await Assert.ThrowsAsync<ReclaimDeadlockException>(() => _pool.RentAsync(1).OrHang());
        Assert.Equal(nameof(ScriptedAsyncShrinker), deadlock.ShrinkerName);
        Assert.Equal(0, _pool.BytesInUse);
    }

    [Fact]
    public void A_scope_that_is_too_weak_is_caught()
    {
        Action<Action> underLock = Locks.Create("SemaphoreSlim");
        RegisterWriteBack(() => underLock(() => { }), Gfp.Io);

        underLock(() =>
        {
            using (Memalloc.NoIo())
                _pool.Rent(1).Dispose();
            using (Memalloc.NoFs())
                AssertCaught(() => _pool.Rent(1));
        });
    }

    [Fact]
    public void A_shrinker_that_throws_on_its_timeout_is_caught()
    {
        RegisterWriteBack(() => throw new TimeoutException());

        AssertCaught(() => _pool.Rent(1));
    }

    private void RegisterWriteBack(Action work, Gfp needs = Gfp.Fs) => _pool.Register("write-back", needs, (_, _) =>
    {
        work();
        return 0;
    });

    private void AssertCaught(Action rent)
    {
        var deadlock = Assert.Throws<ReclaimDeadlockException>(rent);
        Assert.Equal("write-back", deadlock.ShrinkerName);
        Assert.Contains("shrinker write-back", deadlock.Message);
        Assert.Equal(0, _pool.BytesInUse);
    }

    private sealed class CallbackWriter(Action onWrite) : StringWriter(formatProvider: null)
    {
        public override void Write(char value) => onWrite();
    }
}
