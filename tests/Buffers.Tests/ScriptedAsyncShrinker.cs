using System.Collections.Concurrent;

namespace GfpScopes.Buffers.Tests;

/// <summary>An async shrinker that does whatever the test says with the number of bytes asked for.</summary>
internal sealed class ScriptedAsyncShrinker(Func<long, CancellationToken, Task<long>> shrink, Gfp needs = Gfp.Reclaim) : IAsyncShrinker
{
    public Gfp Needs => needs;

    public ConcurrentQueue<(long Bytes, Gfp Mask)> Calls { get; } = new();

    /// <summary>Evicts from the cache, after an await that really suspends.</summary>
    public static ScriptedAsyncShrinker Over(FakeCache cache, Gfp needs = Gfp.Reclaim) => new(
        async (bytes, token) =>
        {
            await Task.Delay(1, token).ConfigureAwait(false);
            return cache.Evict(bytes);
        },
        needs);

    public async ValueTask<long> ShrinkAsync(long bytes, Gfp mask, CancellationToken cancellationToken)
    {
        Calls.Enqueue((bytes, mask));
        return await shrink(bytes, cancellationToken).ConfigureAwait(false);
    }
}
