using System.Buffers;
using System.Buffers.Binary;
using GfpScopes;
using GfpScopes.Buffers;

namespace PageCacheSample;

/// <summary>A write-ahead log: each change reaches this file before its page reaches the data file.</summary>
internal sealed class Journal(string path, ReclaimingPool pool) : IDisposable
{
    private readonly FileStream _file = File.Create(path);

    public void Append(int pageNumber, ReadOnlySpan<byte> change, Gfp mask)
    {
        using IMemoryOwner<byte> record = NewRecord(change.Length, mask);
        Span<byte> bytes = record.Memory.Span;
        BinaryPrimitives.WriteInt32LittleEndian(bytes, pageNumber);
        change.CopyTo(bytes[sizeof(int)..]);
        _file.Write(bytes);
    }

    public void Flush() => _file.Flush();

    public void Dispose() => _file.Dispose();

    private IMemoryOwner<byte> NewRecord(int changeLength, Gfp mask) => pool.Rent(sizeof(int) + changeLength, mask);
}
