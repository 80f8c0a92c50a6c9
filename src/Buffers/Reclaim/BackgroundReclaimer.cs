namespace GfpScopes.Buffers.Reclaim;

/// <summary>The pool's kswapd: frees memory on the thread pool, where none of a renter's locks or scopes apply.</summary>
internal sealed class BackgroundReclaimer
{
    private const int Idle = 0;
    private const int Queued = 1;
    private const int Running = 2;
    private const int MaxHeadStarts = 4;

    // After a pass that freed nothing it rests 1, 4 and 16 ticks, and then sleeps until it is woken.
    private const int MaxRestTicks = 16;

    private static readonly TimeSpan s_tick = TimeSpan.FromMilliseconds(10);

    private readonly Budget _budget;
    private readonly ShrinkerRunner _runner;
    private readonly CancellationToken _disposal;
    private readonly long _lowWatermark;
    private readonly long _highWatermark;
    private int _state;
    private int _headStartsLeft;

    // The largest rent that asked for help since the last pass began, or 0 if none did.
    private long _wanted;

    public BackgroundReclaimer(Budget budget, ShrinkerRunner runner, CancellationToken disposal)
    {
        _budget = budget;
        _runner = runner;
        _disposal = disposal;
        _lowWatermark = Math.Max(1, budget.Unreserved / 8);
        _highWatermark = Math.Max(1, budget.Unreserved / 4);
        budget.Watch(_lowWatermark, () => Wake(bytes: 1));
    }

    /// <summary>How long a rent pauses when <see cref="NeedsHeadStart"/> says so.</summary>
    public static TimeSpan HeadStart => s_tick;

    public bool IsActive => Volatile.Read(ref _state) != Idle;

    /// <summary>Asks for the high watermark to be free, or that many bytes if they are more. Runs no shrinker here.</summary>
    public void Wake(long bytes)
    {
        // A shrinker's scratch buffer would otherwise keep a fruitless reclaim going for ever.
        if (ShrinkerCall.Current?.Budget == _budget)
            return;

        for (long seen = Volatile.Read(ref _wanted); seen < bytes; seen = Volatile.Read(ref _wanted))
            Interlocked.CompareExchange(ref _wanted, bytes, seen);
        Schedule();
    }

    /// <summary>
    /// Whether a restricted rent should pause before it takes some of the last bytes. A writer that never yields could
    /// otherwise spend them all, and then wait under its lock, before write-back has even asked for that lock.
    /// </summary>
    public bool NeedsHeadStart(long bytes) =>
        Volatile.Read(ref _headStartsLeft) > 0
        && _budget.Available(Standing.Ordinary) - bytes is >= 0 and long left
        && left <= _lowWatermark / 2
        && Interlocked.Decrement(ref _headStartsLeft) >= 0;

    private void Schedule()
    {
        if (Volatile.Read(ref _state) != Idle || Interlocked.CompareExchange(ref _state, Queued, Idle) != Idle)
            return;

        Volatile.Write(ref _headStartsLeft, MaxHeadStarts);
        Uninterruptible.Queue(static self => _ = ((BackgroundReclaimer)self!).RunAsync(), this);
    }

    private async Task RunAsync()
    {
        if (Interlocked.CompareExchange(ref _state, Running, Queued) != Queued)
            return;

        long unmet = 0;
        for (int restTicks = 1; !_disposal.IsCancellationRequested;)
        {
            long wanted = Math.Max(unmet, Interlocked.Exchange(ref _wanted, 0));
            var demand = new FreeBytesDemand(this, Math.Max(_highWatermark, wanted));
            await TryRunPassAsync(demand).ConfigureAwait(false);
            if (demand.Shortfall == 0 || (!demand.CameNearer && restTicks > MaxRestTicks))
                break;

            // A rent that can never fit must not keep the caches empty, so each gets one fruitful pass.
            unmet = demand.Freed > 0 ? 0 : wanted;
            if (demand.CameNearer)
                restTicks = 1;
            await RestAsync(restTicks).ConfigureAwait(false);
            restTicks *= 4;
        }

        Interlocked.Exchange(ref _state, Idle);
        if (Volatile.Read(ref _wanted) != 0 && !_disposal.IsCancellationRequested)
            Schedule();
    }

    private async Task TryRunPassAsync(Demand demand)
    {
        try
        {
            await _runner.RunPassAsync(demand, _disposal).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // A failure handler or a metrics listener threw. There is no renter to tell, and reclaim must go on.
        }
    }

    // One tick at least, so that a stream of rents from a pool with nothing to free cannot make this spin.
    private async Task RestAsync(int ticks)
    {
        do
        {
            await Task.Delay(s_tick, CancellationToken.None).ConfigureAwait(false);
        }
        while (--ticks > 0 && Volatile.Read(ref _wanted) == 0);
    }

    /// <summary>Wants that many bytes free, but stops once it has turned over the whole budget.</summary>
    private sealed class FreeBytesDemand(BackgroundReclaimer owner, long target) : Demand(Gfp.Kernel)
    {
        private long? _firstShortfall;

        public long Freed { get; private set; }

        public bool CameNearer => Shortfall < _firstShortfall;

        public override bool WantsMoreAfter(long freed)
        {
            if (freed > 0)
            {
                Freed += freed;
                Volatile.Write(ref owner._headStartsLeft, MaxHeadStarts);
            }

            Shortfall = Math.Max(0, target - owner._budget.Available(Standing.Ordinary));
            _firstShortfall ??= Shortfall;
            return Shortfall > 0 && Freed < owner._budget.Limit;
        }
    }
}
