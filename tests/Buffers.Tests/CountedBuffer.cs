namespace GfpScopes.Buffers.Tests;

/// <summary>Tells a test when bytes are held and let go. Also stamps its memory, to show that no one else is given it.</summary>
internal sealed class CountedBuffer : IMemoryOwner<byte>
{
    private static int s_stamps;

    private readonly byte _stamp = (byte)Interlocked.Increment(ref s_stamps);
    private readonly Action<long> _hold;
    private readonly IMemoryOwner<byte> _inner;

    public CountedBuffer(IMemoryOwner<byte> inner, Action<long> hold)
    {
        (_inner, _hold) = (inner, hold);
        hold(Memory.Length);
        Memory.Span.Fill(_stamp);
    }

    public Memory<byte> Memory => _inner.Memory;

    // Inside a shrinker, the pool swallows a failed assertion; the bytes then stay in use, and the test fails on that.
    public void Dispose()
    {
        Assert.False(Memory.Span.ContainsAnyExcept(_stamp));
        _hold(-Memory.Length);
        _inner.Dispose();
    }
}
