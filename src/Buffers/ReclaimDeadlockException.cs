namespace GfpScopes.Buffers;

/// <summary>Reclaim for this rent needs a lock, or a thread, that the renter itself holds. Nothing was charged.</summary>
public sealed class ReclaimDeadlockException : LockRecursionException
{
    internal ReclaimDeadlockException(string pool, string shrinker, string evidence, Gfp mask, Exception? inner)
        : base(
            $"A rent from pool '{Names.Shorten(pool)}' with mask {Names.Of(mask)} can deadlock: shrinker {shrinker} "
            + $"{evidence}. If it needs a lock or a thread that the renter holds, rent outside that lock, "
            + "or inside a Memalloc scope that keeps this shrinker out.",
            inner) => ShrinkerName = shrinker;

    /// <summary>The name of the shrinker that blocked or threw.</summary>
    public string ShrinkerName { get; }
}
