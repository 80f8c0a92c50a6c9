namespace GfpScopes.Buffers.Tests;

public sealed class SegmentedBufferTests : IDisposable
{
    private const int Page = SegmentedBuffer.PageSize;

    private readonly ReclaimingPool _pool = new(10 * Page);

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(Page, 1)]
    [InlineData((3 * Page) + 7, 4)]
    [InlineData(10 * Page, 10)]
    public void What_is_written_to_the_segments_reads_back_as_one_sequence(int size, int segments)
    {
        byte[] data = new byte[size];
        new Random(size).NextBytes(data);

        using (SegmentedBuffer buffer = _pool.RentSegments(size, Gfp.Kernel))
        {
            foreach ((Memory<byte> segment, byte[] chunk) in buffer.Segments.Zip(data.Chunk(Page)))
                chunk.CopyTo(segment);

            Assert.Equal(segments, buffer.Segments.Count);
            Assert.Equal(data, buffer.Sequence.ToArray());
            Assert.Equal(size, buffer.Length);
            Assert.Equal(size, _pool.BytesInUse);
        }

        Assert.Equal(0, _pool.BytesInUse);
    }

    [Fact]
    public void A_refusal_keeps_no_page_and_leaves_no_scope_open()
    {
        FakeCache.In(_pool, Gfp.Reclaim, pages: 2, Page);
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 7, Page, "dirty");

        var refusal = Assert.Throws<InsufficientMemoryException>(() => _pool.RentSegments(4 * Page, Gfp.NoFs));

        Assert.Contains("NoFs, which kept out dirty", refusal.Message);
        Assert.Empty(dirty.Calls);
        Assert.Equal(7 * Page, _pool.BytesInUse);
        Assert.Equal(Gfp.Kernel, Memalloc.Apply(Gfp.Kernel));
    }

    [Theory]
    [InlineData(Gfp.Kernel)]
    [InlineData(Gfp.NoFs)]
    [InlineData(Gfp.NoIo)]
    public void Its_scope_holds_inner_allocations_with_the_full_mask_to_the_callers(Gfp mask)
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10, Page);
        List<Gfp> inner = [];
        _pool.Register(new ScriptedShrinker(_ =>
        {
            inner.Add(Memalloc.Apply(Gfp.Kernel));
            return cache.Evict(1);
        }));

        _pool.RentSegments(3 * Page, mask).Dispose();

        Assert.Equal(new[] { mask, mask, mask }, inner);
        Assert.Equal(Gfp.Kernel, Memalloc.Apply(Gfp.Kernel));
    }

    [Fact]
    public void NoWait_and_sizes_over_the_budget_start_no_reclaim()
    {
        FakeCache cache = FakeCache.In(_pool, Gfp.Reclaim, pages: 9, Page);

        Assert.Throws<InsufficientMemoryException>(() => _pool.RentSegments(2 * Page, Gfp.NoWait));
        Assert.Throws<InsufficientMemoryException>(() => _pool.RentSegments(long.MaxValue, Gfp.Kernel));
        Assert.Empty(cache.Calls);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(long.MaxValue)]
    public void An_impossible_size_is_an_argument_error(long size)
    {
        using var unlimited = new ReclaimingPool(long.MaxValue);
        Assert.Throws<ArgumentOutOfRangeException>(nameof(size), () => unlimited.RentSegments(size, Gfp.Kernel));
    }

    [Fact]
    public void A_second_dispose_returns_nothing_and_use_after_dispose_throws()
    {
        using IMemoryOwner<byte> other = _pool.Rent(100);
        SegmentedBuffer buffer = _pool.RentSegments(2 * Page, Gfp.Kernel);
        Assert.NotEmpty(buffer.Segments);
        buffer.Dispose();
        buffer.Dispose();

        Assert.Equal(100, _pool.BytesInUse);
        Assert.Throws<ObjectDisposedException>(() => buffer.Segments);
        Assert.Throws<ObjectDisposedException>(() => buffer.Sequence);
    }
}
