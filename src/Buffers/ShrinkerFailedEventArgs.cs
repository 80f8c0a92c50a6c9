using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers;

/// <summary>A shrinker threw during reclaim.</summary>
/// <param name="shrinker">The shrinker that threw.</param>
/// <param name="exception">What it threw.</param>
public sealed class ShrinkerFailedEventArgs(IShrinker shrinker, Exception exception) : EventArgs
{
    /// <summary>The shrinker that threw. For a delegate or an async shrinker, a stand-in whose text is its name.</summary>
    public IShrinker Shrinker { get; } = shrinker;

    /// <summary>The shrinker that threw, if it was registered as an <see cref="IAsyncShrinker"/>.</summary>
    public IAsyncShrinker? AsyncShrinker => (Shrinker as AsyncShrinkerEntry)?.Inner;

    /// <summary>What it threw.</summary>
    public Exception Exception { get; } = exception;
}
