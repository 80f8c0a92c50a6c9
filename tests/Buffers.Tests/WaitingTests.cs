using GfpScopes.Buffers.Waiting;

namespace GfpScopes.Buffers.Tests;

/// <summary>How <c>RentAsync</c> waits for returned memory.</summary>
public sealed class WaitingTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000, new ReclaimingPoolOptions { RestrictedWaitLimit = TimeSpan.FromDays(1) });
    private readonly ReclaimingPool _impatient = new(1000, new ReclaimingPoolOptions { RestrictedWaitLimit = TimeSpan.FromMilliseconds(20) });

    public void Dispose()
    {
        _pool.Dispose();
        _impatient.Dispose();
    }

    [Fact]
    public async Task With_room_it_is_done_at_once()
    {
        ValueTask<IMemoryOwner<byte>> rent = _pool.RentAsync(333);

        Assert.True(rent.IsCompletedSuccessfully);
        Assert.Equal(333, (await rent).Memory.Length);
        Assert.Equal(333, _pool.BytesInUse);
    }

    [Fact]
    public async Task Thousands_wait_with_no_thread_and_one_return_serves_them_in_order()
    {
        IMemoryOwner<byte> held = _pool.Rent(1000);
        Task<IMemoryOwner<byte>>[] rents = [.. Enumerable.Range(0, 2000).Select(_ => _pool.RentAsync(1).AsTask())];
        Assert.DoesNotContain(rents, rent => rent.IsCompleted);

        held.Dispose();
        IMemoryOwner<byte>[] first = await Task.WhenAll(rents[..1000]).WaitAsync(Threads.HangLimit);
        Assert.DoesNotContain(rents[1000..], rent => rent.IsCompleted);

        Array.ForEach(first, buffer => buffer.Dispose());
        await Task.WhenAll(rents).OrHang();
        Assert.Equal(1000, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_small_rent_waits_behind_a_large_one_and_goes_when_that_is_cancelled()
    {
        using IMemoryOwner<byte> held = _pool.Rent(600);
        using var cancellation = new CancellationTokenSource();
        Task large = _pool.RentAsync(500, Gfp.Kernel, cancellation.Token).OrHang();
        Task small = _pool.RentAsync(100).OrHang();
        Assert.Equal(600, _pool.BytesInUse);

        await cancellation.CancelAsync();

        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => large)).CancellationToken);
        await small;
        Assert.Equal(700, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_restricted_rent_passes_one_that_may_be_waiting_for_its_lock()
    {
        IMemoryOwner<byte> held = _pool.Rent(600);
        Task large = _pool.RentAsync(500).OrHang();

        (await _pool.RentAsync(100, Gfp.NoFs).OrHang()).Dispose();

        Assert.False(large.IsCompleted);
        held.Dispose();
        await large;
    }

    [Fact]
    public async Task A_cancelled_token_charges_nothing_even_with_room()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _pool.RentAsync(1, Gfp.Kernel, new(canceled: true)).OrHang());
        Assert.Equal(0, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_cancellation_that_races_with_a_return_loses_no_bytes()
    {
        for (int round = 0; round < 300; round++)
        {
            IMemoryOwner<byte> held = _pool.Rent(1000);
            using var cancellation = new CancellationTokenSource();
            Task<IMemoryOwner<byte>> rent = _pool.RentAsync(1000, Gfp.Kernel, cancellation.Token).OrHang();

            await Task.WhenAll(Task.Run(cancellation.Cancel), Task.Run(held.Dispose));
            Exception? failure = await Record.ExceptionAsync(async () => (await rent).Dispose());

            Assert.True(failure is null or OperationCanceledException);
            Assert.Equal(0, _pool.BytesInUse);
        }
    }

    [Theory]
    [InlineData("mask")]
    [InlineData("thread scope")]
    [InlineData("flow scope")]
    public async Task Without_Fs_it_gives_up_and_never_runs_write_back(string restriction)
    {
        FakeCache dirty = FakeCache.In(_impatient, Gfp.Fs, pages: 10, name: "dirty");
        Task Rent()
        {
            using MemallocScope thread = restriction == "thread scope" ? Memalloc.NoFs() : default;
            using MemallocFlowScope flow = restriction == "flow scope" ? Memalloc.FlowNoFs() : default;
            return _impatient.RentAsync(100, restriction == "mask" ? Gfp.NoFs : Gfp.Kernel).OrHang();
        }

        var refusal = await Assert.ThrowsAsync<InsufficientMemoryException>(Rent);

        Assert.Contains("RestrictedWaitLimit", refusal.Message);
        Assert.Contains("kept out dirty", refusal.Message);
        Assert.Empty(dirty.Calls);
        Assert.Equal(1000, _impatient.BytesInUse);
    }

    [Fact]
    public void Each_wait_that_write_back_stalls_halves_the_next_until_one_is_served()
    {
        var limit = new WaitLimit(TimeSpan.FromSeconds(64));
        List<double> seconds = [];
        for (int i = 0; i < 8; i++)
        {
            seconds.Add(limit.For(behindWriteBack: true).TotalSeconds);
            limit.NoteStall();
        }

        Assert.Equal("64 32 16 8 4 2 1 1", string.Join(' ', seconds));
        Assert.Equal(64, limit.For(behindWriteBack: false).TotalSeconds);
        limit.NoteServed();
        Assert.Equal(64, limit.For(behindWriteBack: true).TotalSeconds);
    }

    [Fact]
    public async Task With_Fs_it_outlasts_the_limit()
    {
        IMemoryOwner<byte> held = _impatient.Rent(1000);
        Task unrestricted = _impatient.RentAsync(100).OrHang();
        await Assert.ThrowsAsync<InsufficientMemoryException>(() => _impatient.RentAsync(100, Gfp.NoIo).OrHang());

        held.Dispose();

        await unrestricted;
        Assert.Equal(100, _impatient.BytesInUse);
    }

    [Theory]
    [InlineData(1, Gfp.NoWait)]
    [InlineData(1001, Gfp.Kernel)]
    public async Task A_rent_that_may_not_wait_or_can_never_fit_is_refused_at_once(int size, Gfp mask)
    {
        using IMemoryOwner<byte> held = _pool.Rent(1000);

        ValueTask<IMemoryOwner<byte>> rent = _pool.RentAsync(size, mask);

        Assert.True(rent.IsFaulted);
        await Assert.ThrowsAsync<InsufficientMemoryException>(rent.AsTask);
    }

    [Fact]
    public async Task A_waiter_finds_a_page_that_became_evictable_after_it_asked()
    {
        IMemoryOwner<byte> page = _pool.Rent(1000);
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 0);
        Task rent = _pool.RentAsync(100).OrHang();

        cache.Add(page);

        await rent;
        Assert.Equal(100, _pool.BytesInUse);
    }

    [Fact]
    public async Task A_waiter_never_resumes_inside_the_return_that_served_it()
    {
        IMemoryOwner<byte> held = _pool.Rent(1000);
        async Task<Thread> ThreadAfterRent()
        {
            await _pool.RentAsync(1).ConfigureAwait(false);
            return Thread.CurrentThread;
        }

        Task<Thread> resumedOn = ThreadAfterRent();
        Thread returnedOn = await Threads.Start(() =>
        {
            held.Dispose();
            return Thread.CurrentThread;
        });

        Assert.NotSame(returnedOn, await resumedOn.WaitAsync(Threads.HangLimit));
    }

    [Fact]
    public async Task Disposing_the_pool_fails_its_waiters()
    {
        using IMemoryOwner<byte> held = _pool.Rent(1000);
        Task[] rents = [_pool.RentAsync(1).OrHang(), _pool.RentAsync(1).OrHang(), _pool.RentAsync(1, Gfp.NoFs).OrHang()];

        _pool.Dispose();

        foreach (Task rent in rents)
            await Assert.ThrowsAsync<ObjectDisposedException>(() => rent);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => _pool.RentAsync(1).OrHang());
    }
}
