using System.Buffers;

namespace PageCacheSample;

/// <summary>One page of the data file, in memory.</summary>
internal sealed class Page(int number, IMemoryOwner<byte> frame)
{
    public const int Size = 4096;

    public int Number => number;

    public Memory<byte> Memory => frame.Memory;

    public Span<byte> Bytes => Memory.Span;

    public long LastUse { get; set; }

    public bool IsDirty { get; set; }

    public void FreeFrame() => frame.Dispose();
}
