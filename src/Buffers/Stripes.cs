using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers;

/// <summary>Spreads threads over copies of a pool's hot state. Any stripe gives the right answer.</summary>
internal static class Stripes
{
    private const int MaxCount = 64;

    [ThreadStatic]
    private static int t_current;

    /// <summary>The stripe where the calling thread meets the least contention.</summary>
    public static int Current => t_current;

    public static int Count => Counted.Value;

    // Threads all start on stripe 0 and scatter as they collide. The odd step reaches every stripe, and differs
    // between threads so that two of them do not move in step.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void LeaveContended() =>
        t_current = (t_current + (2 * Environment.CurrentManagedThreadId) + 1) & (Count - 1);

    // A class of its own, so that reading the current stripe needs no static constructor check.
    private static class Counted
    {
        public static readonly int Value = CountStripes();

        private static int CountStripes()
        {
            int count = 1;
            while (count < 2 * Environment.ProcessorCount && count < MaxCount)
                count *= 2;
            return count;
        }
    }
}
