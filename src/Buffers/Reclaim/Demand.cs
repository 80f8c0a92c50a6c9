namespace GfpScopes.Buffers.Reclaim;

/// <summary>A reason to call shrinkers, which knows when to stop.</summary>
internal abstract class Demand(Gfp applied)
{
    public Gfp Applied { get; } = applied;

    /// <summary>How many bytes were missing at the last look.</summary>
    public long Shortfall { get; protected set; }

    public ShrinkerFailure? FirstFailure { get; set; }

    /// <summary>A shrinker's <see cref="LockRecursionException"/> that no handler was told of.</summary>
    public ShrinkerFailure? UnseenRecursion { get; set; }

    /// <summary>Told when a shrinker that needs I/O or the filesystem is about to run or, if async, has suspended.</summary>
    public virtual void NoteWriteBack(ShrinkerCall call)
    {
    }

    /// <summary>Looks again after a call that freed that many bytes, and says whether to go on.</summary>
    public abstract bool WantsMoreAfter(long freed);
}
