using System.Buffers;
using GfpScopes;

namespace Storage;

/// <summary>The block device under the store.</summary>
public interface IVolume
{
    bool IsReadOnly { get; }

    void Read(long offset, Span<byte> into);

    void Write(long offset, ReadOnlySpan<byte> bytes);

    void Flush();

    Task DrainAsync(CancellationToken cancellation);

    void Freeze();

    void Thaw();

    /// <summary>Maps a range. The mask applies to its pages, but not to the table that tracks them.</summary>
    [IgnoresGfpMask]
    IMemoryOwner<byte> Map(long offset, int length, Gfp mask);
}
