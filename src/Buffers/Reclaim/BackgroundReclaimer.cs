namespace GfpScopes.Buffers.Reclaim;

/// <summary>The pool's kswapd: frees memory on the thread pool, where none of a renter's locks or scopes apply.</summary>
internal sealed class BackgroundReclaimer
{
    private const int Idle = 0;
    private const int Queued = 1;
    private const int Running = 2;

    // After a pass that freed nothing it rests 1, 4 and 16 ticks, and then sleeps until it is woken.
    private const int MaxRestTicks = 16;

    private static readonly TimeSpan s_tick = TimeSpan.FromMilliseconds(10);

    private readonly Budget _budget;
    private readonly ShrinkerRunner _runner;
    private readonly CancellationToken _disposal;
    private readonly long _lowWatermark;
    private readonly long _highWatermark;
    private readonly HeadStarts _headStarts = new();
    private int _state;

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

    public bool IsActive => Volatile.Read(ref _state) != Idle || Volatile.Read(ref _wanted) != 0;

    /// <summary>Its call to a write-back shrinker, while that has freed nothing.</summary>
    public ShrinkerCall? PendingWriteBack => _headStarts.PendingWriteBack;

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

    /// <summary>The pause that a restricted rent should make now that it has its bytes, if any.</summary>
    public HeadStart? TryBeginHeadStart()
    {
        long free = _budget.Available(Standing.Ordinary);
        if (free < _lowWatermark)
            return _headStarts.TryBegin(nearlyOut: free <= _lowWatermark / 4) is { } headStart && IsActive ? headStart : null;

        _headStarts.Renew();
        return null;
    }

    private void Schedule()
    {
        if (Volatile.Read(ref _state) == Idle && Interlocked.CompareExchange(ref _state, Queued, Idle) == Idle)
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
            if (demand.Shortfall > 0 && demand.Freed == 0)
                _headStarts.EndAll();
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
        else
            _headStarts.EndAll();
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

        public override void NoteWriteBack(ShrinkerCall call) => owner._headStarts.NoteWriteBack(call);

        public override bool WantsMoreAfter(long freed)
        {
            Freed += Math.Max(0, freed);
            Shortfall = Math.Max(0, target - owner._budget.Available(Standing.Ordinary));
            if (freed > 0 || Shortfall == 0)
                owner._headStarts.Renew();

            _firstShortfall ??= Shortfall;
            return Shortfall > 0 && Freed < owner._budget.Limit;
        }
    }
}
