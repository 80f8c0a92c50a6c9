using System.Buffers;

namespace GfpScopes.Buffers;

/// <summary>Rented blocks of one size, addressed as one run of bytes. Growing is all or nothing.</summary>
internal sealed class BlockList(ReclaimingPool pool, int blockSize)
{
    private readonly List<IMemoryOwner<byte>> _blocks = [];
    private bool _closed;

    public long Capacity => (long)_blocks.Count * blockSize;

    public void GrowTo(long length)
    {
        long before = Capacity;
        ThrowIfOver(pool.BudgetBytes, length);
        try
        {
            while (Capacity < length)
                _blocks.Add(pool.Rent(blockSize));
        }
        catch
        {
            ShrinkTo(before);
            throw;
        }
    }

    public async ValueTask GrowToAsync(long length, CancellationToken token)
    {
        long before = Capacity;

        // Without this, it would wait for blocks that it holds itself.
        ThrowIfOver(pool.UnreservedBytes, length);

        // The caller's thread scopes end at the first await, but must hold for every block.
        Gfp mask = Memalloc.Apply(Gfp.Kernel);
        try
        {
            while (Capacity < length)
            {
                bool holdsMemory = _blocks.Count > 0;
                _blocks.Add(await pool.RentInTurnAsync(blockSize, mask, holdsMemory, token).ConfigureAwait(false));
                if (_closed)
                    throw new ObjectDisposedException(nameof(PooledStream), "The stream was disposed during a write.");
            }
        }
        catch
        {
            ShrinkTo(_closed ? 0 : before);
            throw;
        }
    }

    public void ShrinkTo(long length)
    {
        while (Capacity - blockSize >= length)
        {
            _blocks[_blocks.Count - 1].Dispose();
            _blocks.RemoveAt(_blocks.Count - 1);
        }
    }

    public void Close()
    {
        _closed = true;
        ShrinkTo(0);
    }

    public void Read(long position, Span<byte> destination)
    {
        for (int done = 0; done < destination.Length;)
        {
            Span<byte> piece = PieceAt(position + done, destination.Length - done);
            piece.CopyTo(destination.Slice(done));
            done += piece.Length;
        }
    }

    public void Write(long position, ReadOnlySpan<byte> source)
    {
        for (int done = 0; done < source.Length;)
        {
            Span<byte> piece = PieceAt(position + done, source.Length - done);
            source.Slice(done, piece.Length).CopyTo(piece);
            done += piece.Length;
        }
    }

    public void Zero(long start, long end)
    {
        while (start < end)
        {
            Span<byte> piece = PieceAt(start, end - start);
            piece.Clear();
            start += piece.Length;
        }
    }

    private Span<byte> PieceAt(long position, long mostBytes)
    {
        int offset = (int)(position % blockSize);
        return _blocks[(int)(position / blockSize)].Memory.Span.Slice(offset, (int)Math.Min(mostBytes, blockSize - offset));
    }

    private void ThrowIfOver(long limit, long length)
    {
        if (length > Capacity && length > limit - (limit % blockSize))
        {
            throw new InsufficientMemoryException(
                $"Pool '{Names.Shorten(pool.Name)}' cannot hold a stream of {length} bytes: "
                + $"in blocks of {blockSize}, that is more than the {limit} bytes that it can rent.");
        }
    }
}
