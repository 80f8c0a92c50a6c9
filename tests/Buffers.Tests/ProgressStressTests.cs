using System.Collections.Concurrent;

namespace GfpScopes.Buffers.Tests;

/// <summary>Waiting rents, cancellation, async shrinkers, the reserve, background reclaim and interrupts, all at once.</summary>
public sealed class ProgressStressTests : IDisposable
{
    private const int Workers = 4;
    private const int Steps = 600;
    private const int BudgetBytes = 64 * 1024;
    private const int ReserveBytes = 2048;

    private static readonly Gfp[] s_masks = [Gfp.Kernel, Gfp.Kernel, Gfp.Kernel, Gfp.NoFs, Gfp.NoIo, Gfp.NoWait];

    private readonly ReclaimingPool _pool = new(BudgetBytes, new ReclaimingPoolOptions
    {
        ReserveBytes = ReserveBytes,
        BackgroundReclaim = true,
        RestrictedWaitLimit = TimeSpan.FromMilliseconds(5),
    });

    private readonly Cache _clean = new();
    private readonly Cache _dirty = new();
    private readonly ConcurrentDictionary<string, bool> _seen = new();

    // Raised after a rent and lowered before its return, so never above the truth.
    private long _held;

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task The_budget_holds_every_waiter_ends_and_no_byte_is_lost(int seed)
    {
        _pool.Register("clean", Gfp.Reclaim, (bytes, _) => _clean.Evict(bytes));
        _pool.Register(new ScriptedAsyncShrinker(FaultyWriteBack(new Random(seed)), Gfp.Fs));
        Random RandomFor(int worker) => new((seed * 1000) + worker);

        Task<int[]> interrupts = Task.WhenAll(
            Enumerable.Range(Workers, Workers).Select(i => Threads.Start(() => RentWhileInterrupted(RandomFor(i)))));
        await Task.WhenAll(Enumerable.Range(0, Workers).Select(i => Task.Run(() => RentAndWait(RandomFor(i))))).OrHang();
        Assert.DoesNotContain(0, await interrupts);

        // Background reclaim may still be holding a scratch buffer.
        _clean.Evict(long.MaxValue);
        _dirty.Evict(long.MaxValue);
        await Threads.Until(() => _pool.BytesInUse == 0);
        (await _pool.RentAsync(BudgetBytes - ReserveBytes).OrHang()).Dispose();
        Assert.Equal("cancelled, refused, waited", string.Join(", ", _seen.Keys.Order(StringComparer.Ordinal)));
    }

    private async Task RentAndWait(Random random)
    {
        for (int step = 0; step < Steps; step++)
        {
            using var cancellation = new CancellationTokenSource();
            using MemallocFlowScope scope = random.Next(8) == 0 ? Memalloc.FlowNoFs() : default;
            int size = random.Next(20) == 0 ? random.Next(BudgetBytes - ReserveBytes) : random.Next(4096);
            ValueTask<IMemoryOwner<byte>> rent = _pool.RentAsync(size, s_masks[random.Next(s_masks.Length)], cancellation.Token);
            bool waits = !rent.IsCompleted;
            if (random.Next(4) == 0)
                await cancellation.CancelAsync();

            try
            {
                Keep(await rent, random);
                if (waits)
                    _seen["waited"] = true;
            }
            catch (Exception exception) when (exception is OperationCanceledException or InsufficientMemoryException)
            {
                _seen[exception is OperationCanceledException ? "cancelled" : "refused"] = true;
            }
        }
    }

    private int RentWhileInterrupted(Random random)
    {
        int interrupts = 0;
        for (int step = 0; step < Steps * 4; step++)
        {
            try
            {
                // It stays pending until the thread next has to wait, wherever in the pool that is.
                if (random.Next(4) == 0)
                    Thread.CurrentThread.Interrupt();
                if (_pool.TryRent(random.Next(4096), s_masks[random.Next(s_masks.Length)], out IMemoryOwner<byte>? buffer))
                    Keep(buffer, random);
                Assert.InRange(_pool.BytesInUse, 0, BudgetBytes);
                Thread.Sleep(random.Next(8) == 0 ? 1 : 0);
            }
            catch (ThreadInterruptedException)
            {
                interrupts++;
            }
        }

        return interrupts;
    }

    private void Keep(IMemoryOwner<byte> rented, Random random)
    {
        var buffer = new CountedBuffer(rented, Hold);
        int fate = random.Next(4);
        if (fate == 0)
            buffer.Dispose();
        else
            (fate == 1 ? _clean : _dirty).Add(buffer);
    }

    private void Hold(long bytes) => Assert.InRange(Interlocked.Add(ref _held, bytes), 0, BudgetBytes);

    private Func<long, CancellationToken, Task<long>> FaultyWriteBack(Random faults) => async (bytes, token) =>
    {
        int fault;
        lock (faults)
            fault = faults.Next(10);

        await Task.Delay(fault % 2, token);
        using var scratch = new CountedBuffer(await _pool.RentAsync(ReserveBytes / 2, Gfp.Kernel, token), Hold);
        return fault switch
        {
            0 => throw new IOException("failed at once"),
            1 => throw new IOException($"failed after {_dirty.Evict(1)} bytes"),
            2 => 0,
            _ => _dirty.Evict(bytes),
        };
    };

    /// <summary>The framework's concurrent collections can be interrupted half way, and would then lose a buffer.</summary>
    private sealed class Cache
    {
        private readonly Queue<IMemoryOwner<byte>> _buffers = new();

        public void Add(IMemoryOwner<byte> buffer)
        {
            using (Uninterruptible.Lock(_buffers))
                _buffers.Enqueue(buffer);
        }

        public long Evict(long bytes)
        {
            long freed = 0;
            while (freed < bytes && TakeOldest() is { } buffer)
            {
                freed += buffer.Memory.Length;
                buffer.Dispose();
            }

            return freed;
        }

        private IMemoryOwner<byte>? TakeOldest()
        {
            using (Uninterruptible.Lock(_buffers))
                return _buffers.TryDequeue(out IMemoryOwner<byte>? buffer) ? buffer : null;
        }
    }
}
