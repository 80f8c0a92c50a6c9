using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers.Waiting;

/// <summary>A rent in line for memory. Its place and its outcome change only under the budget's lock.</summary>
internal sealed class Waiter : ReclaimRequest
{
    private readonly TaskCompletionSource<bool> _reachedFront = new();
    private readonly TaskCompletionSource<bool> _left = new();
    private volatile bool _isAtFront;
    private volatile bool _isGranted;
    private volatile bool _hasLeft;

    public Waiter(Budget budget, long bytes, Gfp requested, Gfp applied, bool holdsMemory)
        : base(budget, bytes, requested, applied)
    {
        Place = new LinkedListNode<Waiter>(this);
        IsRestricted = holdsMemory || (applied & Gfp.Fs) == 0;
    }

    public LinkedListNode<Waiter> Place { get; }

    /// <summary>Its number in the order of arrival.</summary>
    public long Ticket { get; set; }

    /// <summary>Whether its caller may hold something that reclaim, or an earlier waiter, needs.</summary>
    public bool IsRestricted { get; }

    public bool IsAtFront => _isAtFront;

    public bool IsGranted => _isGranted;

    public bool HasLeft => _hasLeft;

    public Task ReachedFront => _reachedFront.Task;

    public Task Left => _left.Task;

    protected override bool MayClaim => IsAtFront;

    public void MoveToFront(bool fromBehind)
    {
        _isAtFront = true;
        if (fromBehind)
            Signal(_reachedFront);
    }

    public void Leave(bool granted)
    {
        _isGranted = granted;
        _hasLeft = true;
        Signal(_left);
    }

    // Bytes that are there, but due to an earlier waiter, call for patience and not for more reclaim.
    protected override long FindShortfall()
    {
        long shortfall = Bytes - Budget.Available(Standing);
        return HasLeft ? 0 : Math.Max(0, shortfall);
    }

    // On the thread pool, so that the renter's code never runs inside someone else's Dispose.
    private static void Signal(TaskCompletionSource<bool> source) =>
        Uninterruptible.Queue(static state => ((TaskCompletionSource<bool>)state!).TrySetResult(true), source);
}
