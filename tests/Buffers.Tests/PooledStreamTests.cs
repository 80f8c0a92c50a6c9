namespace GfpScopes.Buffers.Tests;

public sealed class PooledStreamTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000, new ReclaimingPoolOptions { RestrictedWaitLimit = TimeSpan.FromMilliseconds(20) });

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100)]
    public async Task Random_operations_give_what_a_MemoryStream_gives(int blockSize)
    {
        var random = new Random(blockSize);
        using var expected = new MemoryStream();
        using var actual = new PooledStream(_pool, blockSize);

        for (int step = 0; step < 2000; step++)
        {
            int operation = expected.Position > 700 ? 0 : random.Next(9);
            int place = random.Next(700);
            byte[] data = new byte[random.Next(2, 200)];
            random.NextBytes(data);

            Assert.Equal(await Apply(expected, operation, place, data), await Apply(actual, operation, place, data));
            Assert.Equal((expected.Length, expected.Position), (actual.Length, actual.Position));
            Assert.InRange(_pool.BytesInUse, actual.Length, actual.Length + blockSize - 1);
        }
    }

    [Fact]
    public void A_scope_reaches_its_rents_and_a_refused_write_changes_nothing()
    {
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 7);
        using var stream = new PooledStream(_pool, blockSize: 100);
        stream.Write(new byte[50]);

        using (Memalloc.NoFs())
            Assert.Throws<InsufficientMemoryException>(() => stream.Write(new byte[400]));
        Assert.Equal((50, 50, 800), (stream.Length, stream.Position, _pool.BytesInUse));

        stream.Write(new byte[400]);
        Assert.Equal(5, dirty.Count);
    }

    [Fact]
    public async Task An_async_write_waits_for_memory()
    {
        IMemoryOwner<byte> held = _pool.Rent(1000);
        using var stream = new PooledStream(_pool, blockSize: 100);
        Task write = stream.WriteAsync(new byte[250]).AsTask();
        Assert.False(write.IsCompleted);

        held.Dispose();

        await write.OrHang();
        Assert.Equal((250, 300), (stream.Length, _pool.BytesInUse));
    }

    [Fact]
    public async Task Two_streams_do_not_wait_for_each_others_blocks_for_ever()
    {
        using var first = new PooledStream(_pool, blockSize: 100);
        using var second = new PooledStream(_pool, blockSize: 100);
        first.SetLength(500);
        second.SetLength(500);

        Task[] writes = [first.WriteAsync(new byte[600]).AsTask(), second.WriteAsync(new byte[600]).AsTask()];

        foreach (Task write in writes)
            await Assert.ThrowsAsync<InsufficientMemoryException>(write.OrHang);
    }

    [Fact]
    public void A_length_over_the_budget_is_refused_without_draining_the_caches()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 10);
        using var stream = new PooledStream(_pool, blockSize: 100);

        Assert.Throws<InsufficientMemoryException>(() => stream.SetLength(long.MaxValue));
        Assert.Empty(cache.Calls);
    }

    [Fact]
    public void Misuse_throws_and_disposing_returns_everything()
    {
        var stream = new PooledStream(_pool);
        stream.WriteByte(1);
        Assert.Throws<ArgumentOutOfRangeException>("blockSize", () => new PooledStream(_pool, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => stream.Position = -1);
        Assert.Throws<IOException>(() => stream.Seek(-2, SeekOrigin.End));
        Assert.ThrowsAny<ArgumentException>(() => stream.Write(new byte[1], 1, 1));

        stream.Dispose();
        stream.Dispose();

        Assert.Equal(0, _pool.BytesInUse);
        Assert.Throws<ObjectDisposedException>(() => stream.ReadByte());
        Assert.Throws<ObjectDisposedException>(() => stream.WriteByte(1));
    }

    /// <summary>Returns what the operation read, if anything.</summary>
    private static async Task<byte[]> Apply(Stream stream, int operation, int place, byte[] data)
    {
        byte[] read = new byte[data.Length];
        switch (operation)
        {
            case 0:
                stream.Position = place;
                return [];
            case 1:
                stream.Seek(place - stream.Length, SeekOrigin.End);
                return [];
            case 2:
                stream.SetLength(place);
                return [];
            case 3:
                stream.Write(data, 1, data.Length - 1);
                return [];
            case 4:
                await stream.WriteAsync(data);
                return [];
            case 5:
                stream.WriteByte(data[0]);
                return [];
            case 6:
                return BitConverter.GetBytes(stream.ReadByte());
            case 7:
                return read[..await stream.ReadAsync(read)];
            default:
                return read[..stream.Read(read, 0, read.Length)];
        }
    }
}
