namespace GfpScopes.Buffers.Reclaim;

/// <summary>A rent that does not queue: it takes its bytes whenever it finds them.</summary>
internal sealed class DirectRequest(Budget budget, long bytes, Gfp mask)
    : ReclaimRequest(budget, bytes, mask, Memalloc.Apply(mask & Gfp.Kernel))
{
    public bool IsCharged { get; private set; }

    public bool TryTake(Standing standing) => Take(standing) == 0;

    protected override long FindShortfall() => Take(Standing);

    private long Take(Standing standing)
    {
        long shortfall = Budget.Take(Bytes, Stripes.Current, standing);
        IsCharged = shortfall == 0;
        return shortfall;
    }
}
