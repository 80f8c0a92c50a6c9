using System.Text.Json;

namespace GfpScopes.Buffers.Tests;

public sealed class PooledBufferWriterTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(100_000);

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void A_serializer_writes_through_it()
    {
        int[] numbers = [.. Enumerable.Range(0, 5000)];
        using var writer = new PooledBufferWriter(_pool, blockSize: 512);

        using (var json = new Utf8JsonWriter(writer))
            JsonSerializer.Serialize(json, numbers);

        Assert.False(writer.WrittenSequence.IsSingleSegment);
        Assert.Equal(JsonSerializer.SerializeToUtf8Bytes(numbers), writer.WrittenSequence.ToArray());
        Assert.Equal(writer.WrittenSequence.Length, writer.WrittenCount);
    }

    [Fact]
    public void A_scope_reaches_its_rents_and_a_refusal_keeps_what_was_written()
    {
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 9, pageSize: 10_000);
        using var writer = new PooledBufferWriter(_pool);
        writer.Write("abc"u8);

        using (Memalloc.NoFs())
            Assert.Throws<InsufficientMemoryException>(() => writer.GetMemory(10_000));
        Assert.Equal(10_000, writer.GetSpan(10_000).Length);

        Assert.Equal(8, dirty.Count);
        Assert.Equal("abc"u8.ToArray(), writer.WrittenSequence.ToArray());
    }

    [Fact]
    public void Clearing_and_disposing_return_everything()
    {
        var writer = new PooledBufferWriter(_pool, blockSize: 10);
        writer.Write(new byte[95]);
        writer.Clear();
        Assert.Equal((0, 0), (writer.WrittenCount, _pool.BytesInUse));

        writer.Write(new byte[5]);
        Assert.Throws<ArgumentOutOfRangeException>("count", () => writer.Advance(6));
        Assert.Throws<ArgumentOutOfRangeException>("sizeHint", () => writer.GetMemory(-1));
        writer.Dispose();

        Assert.Equal(0, _pool.BytesInUse);
        Assert.Throws<ObjectDisposedException>(() => writer.GetMemory());
    }
}
