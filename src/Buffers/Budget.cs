using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GfpScopes.Buffers;

/// <summary>Counts a pool's free bytes exactly, without making its threads fight over one cache line.</summary>
/// <remarks>
/// Every free byte is either in the reserve, under the lock, or lent to one stripe, where a compare-and-swap takes it.
/// Closing all stripes moves their bytes to the reserve and sends their threads to the lock. The reserve is then the
/// exact free count, so bytes that sit in another thread's stripe never cause reclaim or a refusal.
/// </remarks>
internal sealed class Budget
{
    private const long Closed = -1;
    private const int MaxStripes = 64;

    private static readonly int s_stripeCount = CountStripes();

    [ThreadStatic]
    private static int t_stripe;

    private readonly Stripe[] _stripes = new Stripe[s_stripeCount];
    private readonly object _gate = new();
    private long _reserve;

    public Budget(long limit) => Limit = _reserve = limit;

    public long Limit { get; }

    public long InUse
    {
        get
        {
            lock (_gate)
            {
                CloseStripes();
                return Limit - _reserve;
            }
        }
    }

    /// <summary>The calling thread's stripe. Any stripe gives the right answer; this one is the least contended.</summary>
    public static int CurrentStripe => t_stripe;

    /// <summary>Takes all the bytes and returns 0, or takes none and returns how many are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Take(long bytes, int stripe)
    {
        ref long credit = ref _stripes[stripe].Credit;
        long seen = Volatile.Read(ref credit);
        if (seen >= bytes)
        {
            if (Interlocked.CompareExchange(ref credit, seen - bytes, seen) == seen)
                return 0;
            LeaveContendedStripe();
        }

        return TakeFromReserve(bytes, stripe);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Give(long bytes, int stripe)
    {
        ref long credit = ref _stripes[stripe].Credit;
        long seen = Volatile.Read(ref credit);
        if (seen == Closed || Interlocked.CompareExchange(ref credit, seen + bytes, seen) != seen)
            GiveToReserve(bytes);
    }

    private long TakeFromReserve(long bytes, int stripe)
    {
        lock (_gate)
        {
            ref long credit = ref _stripes[stripe].Credit;
            Close(ref credit);
            if (_reserve < bytes)
                CloseStripes();
            if (_reserve < bytes)
                return bytes - _reserve;

            // The loan shrinks with the reserve, so that a nearly full pool seldom has to call loans back.
            long loan = (_reserve - bytes) / (2 * _stripes.Length);
            _reserve -= bytes + loan;
            Volatile.Write(ref credit, loan);
            return 0;
        }
    }

    private void GiveToReserve(long bytes)
    {
        lock (_gate)
            _reserve += bytes;
    }

    private void CloseStripes()
    {
        for (int i = 0; i < _stripes.Length; i++)
            Close(ref _stripes[i].Credit);
    }

    // Only the lock's holder closes or reopens a stripe, so one that is seen open here is still open at the exchange.
    private void Close(ref long credit)
    {
        if (Volatile.Read(ref credit) != Closed)
            _reserve += Interlocked.Exchange(ref credit, Closed);
    }

    // Threads all start on stripe 0 and scatter as they collide. The odd step reaches every stripe, and differs
    // between threads so that two of them do not move in step.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void LeaveContendedStripe() =>
        t_stripe = (t_stripe + (2 * Environment.CurrentManagedThreadId) + 1) & (s_stripeCount - 1);

    private static int CountStripes()
    {
        int count = 1;
        while (count < 2 * Environment.ProcessorCount && count < MaxStripes)
            count *= 2;
        return count;
    }

    // Two cache lines, since processors fetch them in pairs. The offset keeps stripe 0 off the array's length.
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Stripe
    {
        [FieldOffset(64)]
        public long Credit;
    }
}
