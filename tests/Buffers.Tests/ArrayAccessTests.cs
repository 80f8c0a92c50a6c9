namespace GfpScopes.Buffers.Tests;

public sealed class ArrayAccessTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(4096, 4096)]
    [InlineData(4097, 4608)]
    public void The_array_is_the_buffers_own_and_starts_where_it_does(int size, int arrayLength)
    {
        using var pool = new ReclaimingPool(10_000);
        IMemoryOwner<byte> buffer = pool.Rent(size);

        ArraySegment<byte> segment = buffer.AsArraySegment();
        new Random(1).NextBytes(segment.Array!);

        Assert.Equal((0, size, arrayLength), (segment.Offset, segment.Count, segment.Array!.Length));
        Assert.Equal(segment.Array[..size], buffer.Memory.ToArray());
        buffer.Dispose();
        Assert.Throws<ObjectDisposedException>(() => buffer.AsArraySegment());
    }
}
