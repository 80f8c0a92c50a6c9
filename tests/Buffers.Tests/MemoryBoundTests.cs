using System.Runtime.CompilerServices;
using GfpScopes.Buffers.Arrays;

namespace GfpScopes.Buffers.Tests;

[Collection(nameof(Alone))]
public sealed class MemoryBoundTests
{
    private const int Budget = 32 << 20;

    // The test host allocates too.
    private const int Noise = 4 << 20;

    [Fact]
    public void Filling_and_emptying_with_awkward_sizes_stays_within_one_and_a_half_budgets()
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        using var pool = new ReclaimingPool(Budget);
        List<IMemoryOwner<byte>> buffers = [];

        for (int bits = 10; bits < 25; bits++)
        {
            Fill(pool, (1 << bits) + 1, buffers);

            // One collection only: after several, the pool would have dropped its spare arrays anyway.
            GC.Collect();
            Assert.InRange(GC.GetTotalMemory(forceFullCollection: false) - before, pool.BytesInUse - Noise, Budget * 3L / 2);
            Empty(buffers);
        }
    }

    [Fact]
    public void A_disposed_pool_keeps_neither_spare_arrays_nor_those_returned_later()
    {
        var pool = new ReclaimingPool(Budget);
        WeakReference spare = ReturnAndWatch(pool.Rent(5000));
        IMemoryOwner<byte> held = pool.Rent(9000);

        pool.Dispose();
        WeakReference late = ReturnAndWatch(held);
        GC.Collect();

        Assert.Equal((false, false), (spare.IsAlive, late.IsAlive));
        GC.KeepAlive(pool);
    }

    [Fact]
    public async Task An_idle_pool_lets_its_spare_arrays_go()
    {
        using var pool = new ReclaimingPool(Budget);
        WeakReference spare = ReturnAndWatch(pool.Rent(5000));
        Assert.True(spare.IsAlive);

        await Threads.Until(() =>
        {
            GC.Collect();
            return !spare.IsAlive;
        });
    }

    [Fact]
    public void A_pool_reuses_its_arrays_and_no_other_pool_sees_them()
    {
        using var first = new ReclaimingPool(Budget);
        using var second = new ReclaimingPool(Budget);
        using (IMemoryOwner<byte> buffer = first.Rent(4096))
            buffer.Memory.Span.Fill(0xAA);

        using IMemoryOwner<byte> own = first.Rent(4096);
        byte seenByOwner = own.Memory.Span[0];
        own.Dispose();
        using IMemoryOwner<byte> foreign = second.Rent(4096);
        using SegmentedBuffer pages = second.RentSegments(8192, Gfp.Kernel);

        Assert.Equal(0xAA, seenByOwner);
        Assert.False(foreign.Memory.Span.ContainsAnyExcept((byte)0));
        Assert.Equal(new byte[8192], pages.Sequence.ToArray());
    }

    [Fact]
    public void Rounding_up_adds_an_eighth_at_most()
    {
        var random = new Random(1);
        IEnumerable<int> large = Enumerable.Range(0, 20_000).Select(_ => random.Next(Array.MaxLength));
        foreach (int size in Enumerable.Range(0, 20_000).Concat(large).Append(Array.MaxLength))
        {
            int length = SizeClasses.LengthOf(SizeClasses.Of(size));
            Assert.InRange(length, size, size + (size / 8L));
            Assert.Equal(SizeClasses.Of(size), SizeClasses.Of(length));
        }
    }

    [Fact]
    public void A_RentAsync_that_need_not_wait_allocates_no_more_than_Rent()
    {
        using var pool = new ReclaimingPool(Budget);
        static long Allocated(Action rentAndReturn)
        {
            rentAndReturn();
            long before = GC.GetAllocatedBytesForCurrentThread();
            rentAndReturn();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long synchronous = Enumerable.Range(0, 10).Min(_ => Allocated(() => pool.Rent(4096).Dispose()));
        long asynchronous = Enumerable.Range(0, 10).Min(_ => Allocated(() => ResultOf(pool.RentAsync(4096)).Dispose()));

        Assert.InRange(synchronous, 1, 64);
        Assert.InRange(asynchronous, 0, synchronous);
    }

    private static T ResultOf<T>(ValueTask<T> task) => task.IsCompleted ? task.Result : throw new InvalidOperationException("It waited.");

    private static void Fill(ReclaimingPool pool, int size, List<IMemoryOwner<byte>> buffers)
    {
        while (pool.TryRent(size, Gfp.NoWait, out IMemoryOwner<byte>? buffer))
            buffers.Add(buffer);
    }

    private static void Empty(List<IMemoryOwner<byte>> buffers)
    {
        buffers.ForEach(buffer => buffer.Dispose());
        buffers.Clear();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference ReturnAndWatch(IMemoryOwner<byte> buffer)
    {
        using (buffer)
            return new WeakReference(buffer.AsArraySegment().Array);
    }
}
