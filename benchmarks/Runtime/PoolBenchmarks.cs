using System.Buffers;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using GfpScopes.Buffers;

namespace GfpScopes.Benchmarks;

/// <summary>A rent and return that needs no reclaim. With two threads, each does the whole count, and the time is for both to finish.</summary>
public class PoolBenchmarks
{
    private const int Rents = 1_000_000;
    private const int Size = 4096;

    private static readonly ReclaimingPool s_pool = new(64 << 20);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Benchmark(Baseline = true, OperationsPerInvoke = Rents)]
    public void SharedPool() => OnEveryThread(RentShared);

    [Benchmark(OperationsPerInvoke = Rents)]
    public void ReclaimingPool() => OnEveryThread(RentReclaiming);

    // The buffer is returned to the caller, as in real code; one that never left the method could be put on the stack.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IMemoryOwner<byte> RentShared() => MemoryPool<byte>.Shared.Rent(Size);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IMemoryOwner<byte> RentReclaiming() => s_pool.Rent(Size);

    // Not profiled: the loop is shared, and would otherwise be specialised for whichever pool ran first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RentAndReturn(Func<IMemoryOwner<byte>> rent)
    {
        for (int i = 0; i < Rents; i++)
            rent().Dispose();
    }

    private void OnEveryThread(Func<IMemoryOwner<byte>> rent)
    {
        Thread[] others = [.. Enumerable.Range(1, Threads - 1).Select(_ => new Thread(() => RentAndReturn(rent)))];
        Array.ForEach(others, thread => thread.Start());
        RentAndReturn(rent);
        Array.ForEach(others, thread => thread.Join());
    }
}
