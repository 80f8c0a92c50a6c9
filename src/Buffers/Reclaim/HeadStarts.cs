namespace GfpScopes.Buffers.Reclaim;

/// <summary>Holds restricted rents back in a low pool, until write-back has asked for its lock.</summary>
/// <remarks>A writer that never yields would otherwise spend the last bytes first, and then wait for more under that lock.</remarks>
internal sealed class HeadStarts
{
    // So that a pool with nothing to free does not keep pausing its rents.
    private const int MostWithoutProgress = 4;

    private static readonly TimeSpan s_timeToStartCall = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan s_timeToReachLock = TimeSpan.FromMilliseconds(10);

    private int _left = MostWithoutProgress;
    private volatile ShrinkerCall? _lastCall;
    private TaskCompletionSource<bool>? _ended;

    public ShrinkerCall? PendingWriteBack => _lastCall is { IsUnanswered: true } call ? call : null;

    public HeadStart? TryBegin(bool nearlyOut)
    {
        if (Volatile.Read(ref _left) <= 0)
            return null;

        // The signal comes first, so that a call that begins just now either is seen here or ends the pause.
        Task ended = LazyInitializer.EnsureInitialized(ref _ended, CreateSignal)!.Task;
        bool underWay = PendingWriteBack is not null;
        if ((underWay && !nearlyOut) || Interlocked.Decrement(ref _left) < 0)
            return null;

        return new HeadStart(ended, underWay ? s_timeToReachLock : s_timeToStartCall);
    }

    public void NoteWriteBack(ShrinkerCall call)
    {
        _lastCall = call;
        EndAll();
    }

    public void EndAll() => Interlocked.Exchange(ref _ended, null)?.TrySetResult(true);

    public void Renew() => Volatile.Write(ref _left, MostWithoutProgress);

    private static TaskCompletionSource<bool> CreateSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
