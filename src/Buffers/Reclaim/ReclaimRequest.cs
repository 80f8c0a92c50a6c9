namespace GfpScopes.Buffers.Reclaim;

/// <summary>A rent that did not fit, and how far reclaim has got with it.</summary>
internal sealed class ReclaimRequest(long bytes, long shortfall, Gfp mask)
{
    public long Bytes { get; } = bytes;

    public Gfp Requested { get; } = mask;

    public Gfp Applied { get; } = Memalloc.Apply(mask);

    /// <summary>How many bytes were missing at the last try.</summary>
    public long Shortfall { get; private set; } = shortfall;

    public (string Shrinker, Exception Exception)? FirstFailure { get; set; }

    public bool TryTakeFrom(Budget budget)
    {
        Shortfall = budget.Take(Bytes, Budget.CurrentStripe);
        return Shortfall == 0;
    }
}
