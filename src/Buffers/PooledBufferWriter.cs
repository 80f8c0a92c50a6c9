using System.Buffers;

namespace GfpScopes.Buffers;

/// <summary>An <see cref="IBufferWriter{T}"/> that grows by renting blocks, and never copies. Not thread-safe.</summary>
/// <remarks>It rents with the full mask, so open a <see cref="Memalloc"/> scope to restrict it.</remarks>
public sealed class PooledBufferWriter : IBufferWriter<byte>, IDisposable
{
    private readonly ReclaimingPool _pool;
    private readonly int _blockSize;
    private Block? _first;
    private Block? _last;
    private bool _disposed;

    /// <summary>Creates an empty writer, which has rented nothing yet.</summary>
    /// <param name="pool">Where to rent.</param>
    /// <param name="blockSize">The least that it rents at a time.</param>
    public PooledBufferWriter(ReclaimingPool pool, int blockSize = SegmentedBuffer.PageSize)
    {
        _pool = pool ?? throw new ArgumentNullException(nameof(pool));
        _blockSize = pool.FitBlockSize(blockSize);
    }

    /// <summary>The number of bytes written.</summary>
    public long WrittenCount => _last is null ? 0 : _last.RunningIndex + _last.Memory.Length;

    /// <summary>The bytes written. Valid until <see cref="Clear"/> or <see cref="Dispose"/>.</summary>
    public ReadOnlySequence<byte> WrittenSequence
    {
        get
        {
            ThrowIfDisposed();
            return _last is null ? ReadOnlySequence<byte>.Empty : new(_first!, 0, _last, _last.Memory.Length);
        }
    }

    private Memory<byte> Unwritten => _last?.Unwritten ?? default;

    /// <inheritdoc/>
    /// <exception cref="InsufficientMemoryException">Reclaim could not make room. What was written is kept.</exception>
    [MayReclaim]
    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        ThrowIfDisposed();
        if (sizeHint < 0)
            throw new ArgumentOutOfRangeException(nameof(sizeHint), sizeHint, "The size hint must not be negative.");

        if (Unwritten.Length < Math.Max(1, sizeHint))
        {
            _last = new Block(_pool.Rent(Math.Max(_blockSize, sizeHint)), _last);
            _first ??= _last;
        }

        return Unwritten;
    }

    /// <inheritdoc/>
    /// <exception cref="InsufficientMemoryException">Reclaim could not make room. What was written is kept.</exception>
    [MayReclaim]
    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    /// <inheritdoc/>
    public void Advance(int count)
    {
        ThrowIfDisposed();
        if (count < 0 || count > Unwritten.Length)
        {
            throw new ArgumentOutOfRangeException(
                nameof(count), count, $"The count must be from 0 to the {Unwritten.Length} bytes that were handed out.");
        }

        _last?.Advance(count);
    }

    /// <summary>Returns every block to the pool. The writer can be used again.</summary>
    public void Clear()
    {
        for (Block? block = _first; block is not null; block = (Block?)block.Next)
            block.Return();
        _first = _last = null;
    }

    /// <summary>Returns every block to the pool. Does nothing the second time.</summary>
    public void Dispose()
    {
        _disposed = true;
        Clear();
    }

    private void ThrowIfDisposed()
    {
        if (_disposed)
            throw Disposed();
    }

    private static ObjectDisposedException Disposed() =>
        new(nameof(PooledBufferWriter), "This writer has been disposed, and its memory is back in the pool.");

    private sealed class Block : ReadOnlySequenceSegment<byte>
    {
        private readonly IMemoryOwner<byte> _buffer;

        public Block(IMemoryOwner<byte> buffer, Block? previous)
        {
            _buffer = buffer;
            RunningIndex = previous is null ? 0 : previous.RunningIndex + previous.Memory.Length;
            previous?.Next = this;
        }

        public Memory<byte> Unwritten => _buffer.Memory.Slice(Memory.Length);

        public void Advance(int count) => Memory = _buffer.Memory.Slice(0, Memory.Length + count);

        public void Return() => _buffer.Dispose();
    }
}
