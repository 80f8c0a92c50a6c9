namespace GfpScopes.Buffers.Reclaim;

/// <summary>A rent that did not fit, and how far reclaim has got with it.</summary>
/// <remarks>
/// Other threads can take what a rent frees for ever. So when its patience runs out, the rent claims its bytes, which
/// keeps them from ordinary rents. When that happens a second time, it stops.
/// </remarks>
internal abstract class ReclaimRequest(Budget budget, long bytes, Gfp requested, Gfp applied) : Demand(applied)
{
    private const int MaxSetbacks = 128;

    private static readonly TimeSpan s_maxWaited = TimeSpan.FromSeconds(3);

    private volatile bool _hasClaim;
    private int _setbacks;
    private long _lostBytes;
    private TimeSpan _waited;

    public long Bytes { get; } = bytes;

    public Gfp Requested { get; } = requested & Gfp.Kernel;

    public Standing Standing => _hasClaim ? Standing.Claimant : Standing.Ordinary;

    /// <summary>The smallest shortfall so far. Progress is a new record, not a change.</summary>
    public long LeastShortfall { get; private set; } = long.MaxValue;

    public bool IsOutOfPatience { get; private set; }

    protected Budget Budget { get; } = budget;

    protected virtual bool MayClaim => true;

    public override bool WantsMoreAfter(long freed)
    {
        long least = LeastShortfall;
        long before = Shortfall;
        Shortfall = FindShortfall();
        LeastShortfall = Math.Min(least, Shortfall);
        if (Shortfall == 0)
            return false;

        if (freed > 0)
        {
            _lostBytes += Math.Max(0, freed - Math.Max(0, before - Shortfall));
            _setbacks += Shortfall >= least ? 1 : 0;
            CheckPatience();
        }

        return !IsOutOfPatience;
    }

    /// <summary>Counts a whole pass that brought the rent no nearer.</summary>
    public void NoteSetback()
    {
        _setbacks++;
        CheckPatience();
    }

    public void NoteWait(TimeSpan time)
    {
        _waited += time;
        CheckPatience();
    }

    /// <summary>Gives up any claim, and is ready for a fresh start.</summary>
    public void EndReclaim()
    {
        IsOutOfPatience = false;
        LeastShortfall = long.MaxValue;
        RenewPatience();
        if (_hasClaim)
        {
            _hasClaim = false;
            Budget.Claim(-Bytes);
        }
    }

    /// <summary>How many bytes are missing now, or 0 if the rent needs no more reclaim.</summary>
    protected abstract long FindShortfall();

    private void CheckPatience()
    {
        if (_setbacks < MaxSetbacks && _lostBytes < Budget.Limit && _waited < s_maxWaited)
            return;

        if (_hasClaim || !MayClaim)
        {
            IsOutOfPatience = true;
            return;
        }

        // Records that were set before the claim would make the steady progress after it look like setbacks.
        LeastShortfall = Shortfall;
        RenewPatience();
        _hasClaim = true;
        Budget.Claim(Bytes);
    }

    private void RenewPatience() => (_setbacks, _lostBytes, _waited) = (0, 0, TimeSpan.Zero);
}
