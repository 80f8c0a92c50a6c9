using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace GfpScopes.Benchmarks;

/// <summary>Times two operations in short, alternating rounds, so that a busy machine slows both alike.</summary>
internal sealed class InterleavedRounds
{
    private const int Pairs = 200;
    private const int Operations = 20_000;

    // Long enough for tiered compilation to finish.
    private static readonly TimeSpan s_warmUp = TimeSpan.FromSeconds(2);

    private readonly List<(double Baseline, double Measured)> _nanoseconds = [];

    public InterleavedRounds(Action baseline, Action measured, int threads)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < s_warmUp;)
        {
            RunRound(baseline, threads);
            RunRound(measured, threads);
        }

        for (int i = 0; i < Pairs; i++)
            _nanoseconds.Add((RunRound(baseline, threads), RunRound(measured, threads)));

        long before = GC.GetAllocatedBytesForCurrentThread();
        Repeat(measured);
        AllocatedBytes = (double)(GC.GetAllocatedBytesForCurrentThread() - before) / Operations;
    }

    public double AllocatedBytes { get; }

    public double BaselineTime(double quantile) => Quantile(_nanoseconds.Select(pair => pair.Baseline), quantile);

    public double Time(double quantile) => Quantile(_nanoseconds.Select(pair => pair.Measured), quantile);

    public double Ratio(double quantile) => Quantile(_nanoseconds.Select(pair => pair.Measured / pair.Baseline), quantile);

    private static double Quantile(IEnumerable<double> values, double quantile) =>
        values.Order().ElementAt((int)(quantile * (Pairs - 1)));

    /// <summary>Returns the time for one operation on the slowest thread.</summary>
    private static double RunRound(Action operation, int threads)
    {
        double[] times = new double[threads];
        int arrived = 0;
        void Run(int thread)
        {
            // Spinning, because a thread that slept here would wake after the other had finished.
            Interlocked.Increment(ref arrived);
            while (Volatile.Read(ref arrived) < threads)
                Thread.SpinWait(1);

            long start = Stopwatch.GetTimestamp();
            Repeat(operation);
            times[thread] = Stopwatch.GetElapsedTime(start).TotalNanoseconds / Operations;
        }

        Thread[] others = [.. Enumerable.Range(1, threads - 1).Select(thread => new Thread(() => Run(thread)))];
        Array.ForEach(others, thread => thread.Start());
        Run(0);
        Array.ForEach(others, thread => thread.Join());
        return times.Max();
    }

    // Not profiled: the loop is shared, and would otherwise be specialised for whichever operation ran first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Repeat(Action operation)
    {
        for (int i = 0; i < Operations; i++)
            operation();
    }
}
