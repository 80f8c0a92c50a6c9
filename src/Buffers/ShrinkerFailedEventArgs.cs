namespace GfpScopes.Buffers;

/// <summary>A shrinker threw during reclaim.</summary>
/// <param name="shrinker">The shrinker that threw.</param>
/// <param name="exception">What it threw.</param>
public sealed class ShrinkerFailedEventArgs(IShrinker shrinker, Exception exception) : EventArgs
{
    /// <summary>The shrinker that threw.</summary>
    public IShrinker Shrinker { get; } = shrinker;

    /// <summary>What it threw.</summary>
    public Exception Exception { get; } = exception;
}
