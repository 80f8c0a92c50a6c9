namespace GfpScopes.Buffers.Waiting;

/// <summary>A pool's waiters in order of arrival. The budget's lock guards it.</summary>
/// <remarks>
/// Restricted waiters have a lane of their own, so that they can pass an unrestricted one that does not fit:
/// it may be waiting for write-back, which is waiting for their lock.
/// </remarks>
internal sealed class WaiterQueue
{
    private readonly LinkedList<Waiter> _restricted = new();
    private readonly LinkedList<Waiter> _unrestricted = new();
    private long _tickets;

    public bool IsEmpty => _restricted.Count == 0 && _unrestricted.Count == 0;

    public Waiter? OldestRestricted => _restricted.First?.Value;

    public Waiter? Oldest =>
        _unrestricted.First?.Value is { } waiter && waiter.Ticket < (OldestRestricted?.Ticket ?? long.MaxValue)
            ? waiter
            : OldestRestricted;

    public void Add(Waiter waiter)
    {
        // It can be cancelled before it arrives.
        if (waiter.HasLeft)
            return;

        LinkedList<Waiter> lane = LaneOf(waiter);
        waiter.Ticket = _tickets++;
        lane.AddLast(waiter.Place);
        if (lane.Count == 1)
            waiter.MoveToFront(fromBehind: false);
    }

    public void Remove(Waiter waiter, bool granted)
    {
        if (waiter.HasLeft)
            return;

        waiter.Place.List?.Remove(waiter.Place);
        waiter.Leave(granted);
        if (waiter.IsAtFront)
            LaneOf(waiter).First?.Value.MoveToFront(fromBehind: true);
    }

    private LinkedList<Waiter> LaneOf(Waiter waiter) => waiter.IsRestricted ? _restricted : _unrestricted;
}
