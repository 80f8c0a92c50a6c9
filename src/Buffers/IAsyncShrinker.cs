namespace GfpScopes.Buffers;

/// <summary>
/// A shrinker that awaits its locks and its I/O. <see cref="ReclaimingPool.RentAsync"/> and background reclaim call it;
/// the synchronous rents never do.
/// </summary>
public interface IAsyncShrinker
{
    /// <summary>The bits that a mask must hold, besides <see cref="Gfp.Reclaim"/>, for this shrinker to run.</summary>
    Gfp Needs { get; }

    /// <summary>Frees memory. Several calls may be under way at once.</summary>
    /// <param name="bytes">How much the pool is short of. Freeing more or less is allowed.</param>
    /// <param name="mask">The rent's mask, after <see cref="Memalloc.Apply"/>.</param>
    /// <param name="cancellationToken">Cancelled when the rent is cancelled or gives up, or the pool is disposed.</param>
    /// <returns>The number of bytes freed.</returns>
    ValueTask<long> ShrinkAsync(long bytes, Gfp mask, CancellationToken cancellationToken);
}
