namespace GfpScopes.Buffers.Waiting;

/// <summary>How long a restricted rent waits.</summary>
/// <remarks>
/// One wait cannot tell slow write-back from write-back that needs the waiter's own lock. But in the second case every
/// wait runs out, with the lock held all the while. So each that does halves the next, until write-back serves one.
/// </remarks>
internal sealed class WaitLimit(TimeSpan full)
{
    private const int MostHalvings = 6;

    private volatile int _halvings;

    public TimeSpan For(bool behindWriteBack) => behindWriteBack ? TimeSpan.FromTicks(full.Ticks >> _halvings) : full;

    public void NoteStall() => _halvings = Math.Min(_halvings + 1, MostHalvings);

    public void NoteServed() => _halvings = 0;
}
