using System.Buffers;
using System.Runtime.CompilerServices;
using GfpScopes.Buffers;

namespace GfpScopes.Benchmarks;

/// <summary>Times a rent and return in several states of the pool, against <see cref="MemoryPool{T}.Shared"/>.</summary>
internal static class PoolComparison
{
    private const int Size = 4096;
    private const int Budget = 64 << 20;

    public static void Print()
    {
        using var empty = new ReclaimingPool(Budget);
        using var nearlyFull = new ReclaimingPool(Budget);
        using SegmentedBuffer pinned = nearlyFull.RentSegments(Budget - (4 * Size), Gfp.Kernel);
        using var direct = new FullCache(new ReclaimingPool(Budget));
        using var background = new FullCache(new ReclaimingPool(Budget, new ReclaimingPoolOptions { BackgroundReclaim = true }));

        Console.WriteLine("| Operation | Threads | Fastest | Median | Shared, median | Ratio | Ratio, quartiles | Allocated |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        PrintRows("`Rent`", () => Rent(empty).Dispose());
        PrintRows("`RentAsync`", () => RentAsync(empty).Dispose());
        PrintRows("`Rent`, four pages free", () => Rent(nearlyFull).Dispose());
        PrintRows("Full cache, direct reclaim", direct.AddPage);
        PrintRows("Full cache, background reclaim", background.AddPage);
    }

    private static void PrintRows(string name, Action operation)
    {
        foreach (int threads in (int[])[1, 2])
        {
            var rounds = new InterleavedRounds(() => RentShared().Dispose(), operation, threads);
            Console.WriteLine(
                $"| {name} | {threads} | {rounds.Time(0):0} ns | {rounds.Time(0.5):0} ns | {rounds.BaselineTime(0.5):0} ns "
                + $"| {rounds.Ratio(0.5):0.0} | {rounds.Ratio(0.25):0.0} to {rounds.Ratio(0.75):0.0} | {rounds.AllocatedBytes:0} B |");
        }
    }

    // The buffer is returned to the caller, as in real code; one that never left the method could be put on the stack.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IMemoryOwner<byte> RentShared() => MemoryPool<byte>.Shared.Rent(Size);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IMemoryOwner<byte> Rent(ReclaimingPool pool) => pool.Rent(Size);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IMemoryOwner<byte> RentAsync(ReclaimingPool pool)
    {
        ValueTask<IMemoryOwner<byte>> rent = pool.RentAsync(Size);
        return rent.IsCompleted ? rent.Result : throw new InvalidOperationException("An empty pool made a rent wait.");
    }

    /// <summary>Keeps every page until reclaim asks for it, and then frees no more than was asked.</summary>
    private sealed class FullCache : IDisposable
    {
        private readonly Queue<IMemoryOwner<byte>> _pages = new();
        private readonly ReclaimingPool _pool;

        public FullCache(ReclaimingPool pool)
        {
            _pool = pool;
            pool.Register("cache", Gfp.Reclaim, (bytes, _) => Evict(bytes));
            for (int i = 0; i < Budget / Size; i++)
                AddPage();
        }

        public void AddPage()
        {
            IMemoryOwner<byte> page = Rent(_pool);
            lock (_pages)
                _pages.Enqueue(page);
        }

        public void Dispose() => _pool.Dispose();

        private long Evict(long bytes)
        {
            long freed = 0;
            for (; freed < bytes && TakeOldest() is { } page; freed += Size)
                page.Dispose();
            return freed;
        }

        private IMemoryOwner<byte>? TakeOldest()
        {
            lock (_pages)
                return _pages.TryDequeue(out IMemoryOwner<byte>? page) ? page : null;
        }
    }
}
