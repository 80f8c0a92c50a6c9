namespace GfpScopes;

/// <summary>Gives memory back when an allocator's budget is spent, by evicting or writing back cached data.</summary>
public interface IShrinker
{
    /// <summary>The bits that a mask must hold, besides <see cref="Gfp.Reclaim"/>, for this shrinker to run.</summary>
    Gfp Needs { get; }

    /// <summary>Frees memory on the allocating thread. Several threads may call this at once.</summary>
    /// <param name="bytes">How much the allocator is short of. Freeing more or less is allowed.</param>
    /// <param name="mask">The allocation's mask, after <see cref="Memalloc.Apply"/>.</param>
    /// <returns>The number of bytes freed.</returns>
    long Shrink(long bytes, Gfp mask);
}
