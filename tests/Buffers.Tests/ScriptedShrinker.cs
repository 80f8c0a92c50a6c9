namespace GfpScopes.Buffers.Tests;

/// <summary>A shrinker that does whatever the test says with the number of bytes asked for.</summary>
internal sealed class ScriptedShrinker(Func<long, long> shrink, Gfp needs = Gfp.Reclaim) : IShrinker
{
    private int _calls;

    public Gfp Needs => needs;

    public int Calls => _calls;

    public long Shrink(long bytes, Gfp mask)
    {
        Interlocked.Increment(ref _calls);
        return shrink(bytes);
    }
}
