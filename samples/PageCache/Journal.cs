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
        Fill(record.Memory.Span, pageNumber, change);
        _file.Write(record.Memory.Span);
    }

    public async Task AppendAsync(int pageNumber, ReadOnlyMemory<byte> change)
    {
        using IMemoryOwner<byte> record = await pool.RentAsync(sizeof(int) + change.Length);
        Fill(record.Memory.Span, pageNumber, change.Span);
        await _file.WriteAsync(record.Memory);
    }

    public void Flush() => _file.Flush();

    public Task FlushAsync(CancellationToken token) => _file.FlushAsync(token);

    public void Dispose() => _file.Dispose();

    private static void Fill(Span<byte> record, int pageNumber, ReadOnlySpan<byte> change)
    {
        BinaryPrimitives.WriteInt32LittleEndian(record, pageNumber);
        change.CopyTo(record[sizeof(int)..]);
    }

    private IMemoryOwner<byte> NewRecord(int changeLength, Gfp mask) => pool.Rent(sizeof(int) + changeLength, mask);
}
