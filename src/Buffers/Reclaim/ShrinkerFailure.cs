namespace GfpScopes.Buffers.Reclaim;

/// <summary>What a shrinker threw.</summary>
internal sealed class ShrinkerFailure(string shrinker, Exception exception)
{
    public Exception Exception => exception;

    public bool IsCausedBy<T>()
        where T : Exception
    {
        Exception? cause = exception;
        while (cause is not (null or T))
            cause = cause.InnerException;
        return cause is not null;
    }

    public ReclaimDeadlockException ToDeadlock(string pool, Gfp mask) =>
        new(pool, shrinker, $"threw {exception.GetType().Name}", mask, exception);

    public override string ToString() => $"{shrinker} threw {exception.GetType().Name}";
}
