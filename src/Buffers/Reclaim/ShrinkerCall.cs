namespace GfpScopes.Buffers.Reclaim;

/// <summary>One call to a shrinker. It measures what the call frees, and marks the call's rents so that they start no reclaim.</summary>
internal sealed class ShrinkerCall : IDisposable
{
    // The flow reaches work that the shrinker awaits on other threads. The thread reaches continuations that
    // the shrinker runs inline, which bring their own flow.
    private static readonly AsyncLocal<ShrinkerCall?> s_inFlow = new();

    [ThreadStatic]
    private static ShrinkerCall? t_onThread;

    private long _netFreed;
    private volatile bool _ended;

    /// <summary>Begins the call on this thread. Calls never nest, since reclaim never recurses.</summary>
    public ShrinkerCall(Budget budget, Gfp mask)
    {
        Budget = budget;
        Mask = mask;
        s_inFlow.Value = this;
        t_onThread = this;
    }

    /// <summary>The call, of any pool, that the running code is part of.</summary>
    public static ShrinkerCall? Current => t_onThread ?? (s_inFlow.Value is { _ended: false } call ? call : null);

    public Budget Budget { get; }

    public Gfp Mask { get; }

    /// <summary>Bytes returned less bytes rented, so that a scratch buffer is not mistaken for progress.</summary>
    public long NetFreed => Interlocked.Read(ref _netFreed);

    /// <summary>Whether it is still running and has freed nothing, as when it waits for a lock.</summary>
    public bool IsUnanswered => !_ended && NetFreed <= 0;

    public void AddFreed(long bytes) => Interlocked.Add(ref _netFreed, bytes);

    /// <summary>Frees this thread for other work, while an async call goes on in its flow.</summary>
    public void LeaveThread()
    {
        if (t_onThread == this)
            t_onThread = null;
    }

    public void Dispose()
    {
        _ended = true;
        LeaveThread();
        s_inFlow.Value = null;
    }
}
