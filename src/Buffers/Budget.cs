using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GfpScopes.Buffers.Waiting;

namespace GfpScopes.Buffers;

/// <summary>Counts a pool's free bytes exactly, without making its threads fight over one cache line.</summary>
/// <remarks>
/// Every free byte is either unlent, under the lock, or lent to one stripe, where a compare-and-swap takes it.
/// Closing all stripes calls their bytes back and sends their threads to the lock. The free count is then exact,
/// so bytes that sit in another thread's stripe never cause reclaim or a refusal.
/// A stripe is open only while nobody waits and the unlent bytes cover the reserve, the claims and the watermark,
/// so the fast path need not look at any of those.
/// </remarks>
internal sealed class Budget(long limit, long reserved)
{
    private const long Closed = -1;

    private readonly Stripe[] _stripes = new Stripe[Stripes.Count];
    private readonly object _gate = new();
    private readonly WaiterQueue _waiters = new();
    private long _unlent = limit;
    private long _claimed;
    private long _watermark;
    private Action? _onLow;

    public long Limit { get; } = limit;

    /// <summary>The bytes that only shrinkers may rent.</summary>
    public long Reserved { get; } = reserved;

    /// <summary>The most that any other rent can get.</summary>
    public long Unreserved => Limit - Reserved;

    public long InUse => Limit - Available(Standing.Shrinker);

    /// <summary>Sets what to call, under the lock, when a rent leaves less than the watermark.</summary>
    public void Watch(long watermark, Action onLow)
    {
        using (Uninterruptible.Lock(_gate))
        {
            CloseStripes();
            _watermark = watermark;
            _onLow = onLow;
        }
    }

    /// <summary>What a rent could take now. Negative if what it must leave alone is not all there.</summary>
    public long Available(Standing standing)
    {
        using (Uninterruptible.Lock(_gate))
        {
            CloseStripes();
            return UnlentFor(standing);
        }
    }

    /// <summary>Takes all the bytes and returns 0, or takes none and returns how many are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Take(long bytes, int stripe, Standing standing)
    {
        ref long credit = ref _stripes[stripe].Credit;
        long seen = Volatile.Read(ref credit);
        if (seen >= bytes)
        {
            if (Interlocked.CompareExchange(ref credit, seen - bytes, seen) == seen)
                return 0;
            Stripes.LeaveContended();
        }

        return bytes == 0 ? 0 : TakeUnderLock(bytes, stripe, standing);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Give(long bytes, int stripe)
    {
        ref long credit = ref _stripes[stripe].Credit;
        long seen = Volatile.Read(ref credit);
        if (seen == Closed || Interlocked.CompareExchange(ref credit, seen + bytes, seen) != seen)
            GiveUnderLock(bytes);
    }

    /// <summary>Keeps that many more bytes from ordinary rents. A negative number ends a claim.</summary>
    public void Claim(long bytes)
    {
        using (Uninterruptible.Lock(_gate))
        {
            CloseStripes();
            _claimed += bytes;
            ServeWaiters();
        }
    }

    /// <summary>Puts the waiter in line. It is granted its bytes as soon as they are free and its turn has come.</summary>
    public void Enqueue(Waiter waiter)
    {
        using (Uninterruptible.Lock(_gate))
        {
            CloseStripes();
            _waiters.Add(waiter);
            ServeWaiters();
        }
    }

    /// <summary>Takes the waiter out of line, unless it has left already. Bytes that it was granted stay charged.</summary>
    public void Withdraw(Waiter waiter)
    {
        using (Uninterruptible.Lock(_gate))
        {
            _waiters.Remove(waiter, granted: false);
            ServeWaiters();
        }
    }

    private long TakeUnderLock(long bytes, int stripe, Standing standing)
    {
        if (bytes > Limit)
            return bytes;

        using (Uninterruptible.Lock(_gate))
        {
            if (standing == Standing.InTurn && !_waiters.IsEmpty)
                return bytes;

            ref long credit = ref _stripes[stripe].Credit;
            Close(ref credit);
            if (Lendable < bytes)
                CloseStripes();
            if (UnlentFor(standing) < bytes)
                return bytes - UnlentFor(standing);

            Deduct(bytes);
            if (Lendable >= 0 && _waiters.IsEmpty)
            {
                // The loan shrinks with what is left, so that a nearly full pool seldom has to call loans back.
                long loan = Lendable / (2 * _stripes.Length);
                _unlent -= loan;
                Volatile.Write(ref credit, loan);
            }

            return 0;
        }
    }

    private void GiveUnderLock(long bytes)
    {
        using (Uninterruptible.Lock(_gate))
        {
            _unlent += bytes;
            ServeWaiters();
        }
    }

    private long Lendable => UnlentFor(Standing.Ordinary) - _watermark;

    private long UnlentFor(Standing standing) => standing switch
    {
        Standing.Shrinker => _unlent,
        Standing.Claimant => _unlent - Reserved,
        _ => _unlent - Reserved - _claimed,
    };

    private void Deduct(long bytes)
    {
        _unlent -= bytes;
        if (Lendable < 0)
            _onLow?.Invoke();
    }

    private void ServeWaiters()
    {
        while (!_waiters.IsEmpty && (IfItFits(_waiters.Oldest) ?? IfItFits(_waiters.OldestRestricted)) is { } waiter)
        {
            Deduct(waiter.Bytes);
            _waiters.Remove(waiter, granted: true);
        }
    }

    private Waiter? IfItFits(Waiter? waiter) =>
        waiter is not null && waiter.Bytes <= UnlentFor(waiter.Standing) ? waiter : null;

    private void CloseStripes()
    {
        for (int i = 0; i < _stripes.Length; i++)
            Close(ref _stripes[i].Credit);
    }

    // Only the lock's holder closes or reopens a stripe, so one that is seen open here is still open at the exchange.
    private void Close(ref long credit)
    {
        if (Volatile.Read(ref credit) != Closed)
            _unlent += Interlocked.Exchange(ref credit, Closed);
    }

    // Two cache lines, since processors fetch them in pairs. The offset keeps stripe 0 off the array's length.
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Stripe
    {
        [FieldOffset(64)]
        public long Credit;
    }
}
