namespace GfpScopes.Buffers.Reclaim;

/// <summary>A shrinker that was registered as a name and a function.</summary>
internal sealed class DelegateShrinker(string name, Gfp needs, Func<long, Gfp, long> shrink) : IShrinker
{
    public Gfp Needs => needs;

    public long Shrink(long bytes, Gfp mask) => shrink(bytes, mask);

    public override string ToString() => name;
}
