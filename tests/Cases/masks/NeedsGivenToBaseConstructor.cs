// Correct: the mask says what the shrinker needs, and nothing is allocated with it.
using GfpScopes;

namespace NeedsGivenToBaseConstructor;

public abstract class Cache(Gfp needs) : IShrinker
{
    public Gfp Needs { get; } = needs;

    public abstract long Shrink(long bytes, Gfp mask);
}

public sealed class PageCache() : Cache(Gfp.Reclaim | Gfp.Io)
{
    public override long Shrink(long bytes, Gfp mask) => 0;
}
