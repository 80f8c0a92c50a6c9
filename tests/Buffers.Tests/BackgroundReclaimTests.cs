using System.Collections.Concurrent;

namespace GfpScopes.Buffers.Tests;

public sealed class BackgroundReclaimTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(6400, new ReclaimingPoolOptions { BackgroundReclaim = true });

    public void Dispose() => _pool.Dispose();

    [Fact]
    public async Task Under_an_eighth_free_it_frees_a_quarter_and_no_more()
    {
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 56);

        using IMemoryOwner<byte> last = _pool.Rent(100, Gfp.NoWait);

        await Threads.Until(() => _pool.BytesInUse == 4800);
        Assert.Equal((900, Gfp.Kernel), Assert.Single(dirty.Calls));
    }

    [Fact]
    public async Task A_refusal_starts_it_and_it_makes_room_for_that_size()
    {
        _pool.Register(ScriptedAsyncShrinker.Over(FakeCache.Unregistered(_pool, pages: 40), Gfp.Fs));

        Assert.False(_pool.TryRent(5000, Gfp.NoFs, out _));

        await Threads.Until(() => _pool.BytesInUse == 1400);
        Assert.True(_pool.TryRent(5000, Gfp.NoWait, out _));
    }

    [Fact]
    public async Task It_has_none_of_the_renters_scopes_or_flow()
    {
        var flowValue = new AsyncLocal<string?> { Value = "renter" };
        var seen = new TaskCompletionSource<(Gfp, Gfp, string?)>(TaskCreationOptions.RunContinuationsAsynchronously);
        _pool.Register("write-back", Gfp.Fs, (_, mask) =>
        {
            seen.TrySetResult((mask, Memalloc.Apply(Gfp.Kernel), flowValue.Value));
            return 0;
        });

        using (Memalloc.FlowNoIo())
        {
            using IMemoryOwner<byte> all = _pool.Rent(6400);
            Assert.Equal((Gfp.Kernel, Gfp.Kernel, null), await seen.Task.WaitAsync(Threads.HangLimit));
        }
    }

    [Fact]
    public async Task It_survives_a_shrinker_and_a_handler_that_throw()
    {
        FakeCache dirty = FakeCache.Unregistered(_pool, pages: 56);
        int calls = 0;
        _pool.Register("flaky", Gfp.Fs, (bytes, _) => ++calls < 3 ? throw new IOException() : dirty.Evict(bytes));
        ConcurrentQueue<Exception> announced = [];
        _pool.ShrinkerFailed += (_, e) =>
        {
            announced.Enqueue(e.Exception);
            throw new InvalidOperationException();
        };

        using IMemoryOwner<byte> last = _pool.Rent(100);

        await Threads.Until(() => _pool.BytesInUse == 4800);
        Assert.Equal(2, announced.Count);
    }

    [Fact]
    public async Task Disposing_the_pool_cancels_the_call_under_way()
    {
        var handed = new TaskCompletionSource<CancellationToken>(TaskCreationOptions.RunContinuationsAsynchronously);
        _pool.Register(new ScriptedAsyncShrinker(async (_, token) =>
        {
            handed.TrySetResult(token);
            await Task.Delay(Timeout.Infinite, token);
            return 0;
        }));
        using IMemoryOwner<byte> all = _pool.Rent(6400);
        CancellationToken token = await handed.Task.WaitAsync(Threads.HangLimit);

        _pool.Dispose();

        Assert.True(token.IsCancellationRequested);
    }

    [Fact]
    public async Task A_pool_that_stays_nearly_full_does_not_keep_pausing_its_rents()
    {
        using IMemoryOwner<byte> pinned = _pool.Rent(6200);
        int paused = 0;

        for (int i = 0; i < 100; i++)
        {
            ValueTask<IMemoryOwner<byte>> rent = _pool.RentAsync(100, Gfp.NoFs);
            paused += rent.IsCompleted ? 0 : 1;
            (await rent).Dispose();
        }

        Assert.InRange(paused, 0, 4);
    }

    [Fact]
    public async Task An_async_writer_that_never_yields_lets_write_back_in_and_finishes()
    {
        var journal = new SemaphoreSlim(1, 1);
        var dirty = new FakeCache(Gfp.Fs);
        _pool.Register(new ScriptedAsyncShrinker(
            async (bytes, token) =>
            {
                await journal.WaitAsync(token);
                long freed = dirty.Evict(bytes);
                journal.Release();
                return freed;
            },
            Gfp.Fs));
        int refused = 0;

        for (int i = 0; i < 1000; i++)
        {
            await journal.WaitAsync();
            using (Memalloc.FlowNoFs())
                refused += await Record.ExceptionAsync(async () => dirty.Add(await _pool.RentAsync(100))) is null ? 0 : 1;
            journal.Release();
        }

        // None, unless the thread pool stalls for longer than the pauses last.
        Assert.InRange(refused, 0, 20);
    }

    [Fact]
    public async Task A_writer_that_rents_only_under_the_lock_that_write_back_takes_finishes()
    {
        object journal = new();
        var dirty = new FakeCache(Gfp.Fs);
        _pool.Register("write-back", Gfp.Fs, (bytes, _) =>
        {
            lock (journal)
                return dirty.Evict(bytes);
        });
        bool TryWrite()
        {
            lock (journal)
            {
                using MemallocScope scope = Memalloc.NoFs();
                if (_pool.TryRent(100, Gfp.Kernel, out IMemoryOwner<byte>? page))
                    dirty.Add(page);
                return page is not null;
            }
        }

        for (int i = 0; i < 300; i++)
            await Threads.Until(TryWrite);

        Assert.InRange(dirty.Count, 1, 64);
    }
}
