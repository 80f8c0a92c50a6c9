namespace GfpScopes.Buffers;

/// <summary>Like a <see cref="MemoryStream"/>, but in blocks rented from a pool. Not thread-safe.</summary>
/// <remarks>
/// It rents with the full mask, so open a <see cref="Memalloc"/> scope to restrict it. A write that the pool refuses
/// throws <see cref="InsufficientMemoryException"/> and changes nothing. An async write waits for memory: once the
/// stream holds any, for <see cref="ReclaimingPoolOptions.RestrictedWaitLimit"/> at most.
/// </remarks>
public sealed class PooledStream : Stream
{
    private readonly BlockList _blocks;
    private long _length;
    private long _position;
    private bool _disposed;

    /// <summary>Creates an empty stream, which has rented nothing yet.</summary>
    /// <param name="pool">Where to rent.</param>
    /// <param name="blockSize">How much it rents at a time.</param>
    public PooledStream(ReclaimingPool pool, int blockSize = SegmentedBuffer.PageSize) =>
        _blocks = new BlockList(pool ?? throw new ArgumentNullException(nameof(pool)), pool.FitBlockSize(blockSize));

    /// <inheritdoc/>
    public override bool CanRead => !_disposed;

    /// <inheritdoc/>
    public override bool CanSeek => !_disposed;

    /// <inheritdoc/>
    public override bool CanWrite => !_disposed;

    /// <inheritdoc/>
    public override long Length => _disposed ? throw Disposed() : _length;

    /// <inheritdoc/>
    public override long Position
    {
        get => _disposed ? throw Disposed() : _position;
        set => _position = CheckNotNegative(value);
    }

    /// <inheritdoc/>
    public override long Seek(long offset, SeekOrigin origin)
    {
        long target = offset + origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => Position,
            SeekOrigin.End => Length,
            _ => throw new ArgumentException($"{origin} is not a {nameof(SeekOrigin)}.", nameof(origin)),
        };
        return Position = target >= 0 ? target : throw new IOException($"A seek by {offset} from {origin} is out of range.");
    }

    /// <summary>Returns the blocks past the new end, or rents more and fills them with zeros.</summary>
    /// <param name="value">The new length.</param>
    [MayReclaim]
    public override void SetLength(long value)
    {
        _blocks.GrowTo(CheckNotNegative(value));
        _blocks.Zero(_length, value);
        _blocks.ShrinkTo(value);
        _length = value;
        _position = Math.Min(_position, value);
    }

    /// <inheritdoc/>
    public override int Read(byte[] buffer, int offset, int count) => ReadSpan(Slice(buffer, offset, count).Span);

    /// <inheritdoc/>
    public override int ReadByte()
    {
        Span<byte> one = stackalloc byte[1];
        return ReadSpan(one) == 1 ? one[0] : -1;
    }

    /// <inheritdoc/>
    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        cancellationToken.IsCancellationRequested
            ? Task.FromCanceled<int>(cancellationToken)
            : Task.FromResult(Read(buffer, offset, count));

    /// <inheritdoc/>
    [MayReclaim]
    public override void Write(byte[] buffer, int offset, int count) => WriteSpan(Slice(buffer, offset, count).Span);

    /// <inheritdoc/>
    [MayReclaim]
    public override void WriteByte(byte value) => WriteSpan([value]);

    /// <inheritdoc/>
    [MayReclaim]
    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteMemoryAsync(Slice(buffer, offset, count), cancellationToken).AsTask();

#if NET
#pragma warning disable RS0027 // These optional parameters are Stream's own.
    /// <inheritdoc/>
    public override int Read(Span<byte> buffer) => ReadSpan(buffer);

    /// <inheritdoc/>
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested
            ? ValueTask.FromCanceled<int>(cancellationToken)
            : new(ReadSpan(buffer.Span));

    /// <inheritdoc/>
    [MayReclaim]
    public override void Write(ReadOnlySpan<byte> buffer) => WriteSpan(buffer);

    /// <inheritdoc/>
    [MayReclaim]
    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        WriteMemoryAsync(buffer, cancellationToken);
#pragma warning restore RS0027
#endif

    /// <summary>Does nothing.</summary>
    public override void Flush()
    {
    }

    /// <inheritdoc/>
    public override Task FlushAsync(CancellationToken cancellationToken) =>
        cancellationToken.IsCancellationRequested ? Task.FromCanceled(cancellationToken) : Task.CompletedTask;

    /// <summary>Returns every block to the pool. Does nothing the second time.</summary>
    /// <param name="disposing">Unused: the stream has no finalizer.</param>
    protected override void Dispose(bool disposing)
    {
        _disposed = true;
        _blocks.Close();
        base.Dispose(disposing);
    }

    private int ReadSpan(Span<byte> destination)
    {
        int count = (int)Math.Min(destination.Length, Math.Max(0, Length - _position));
        _blocks.Read(_position, destination.Slice(0, count));
        _position += count;
        return count;
    }

    private void WriteSpan(ReadOnlySpan<byte> source)
    {
        long end = EndOfWrite(source.Length);
        if (source.IsEmpty)
            return;

        _blocks.GrowTo(end);

        // A rented block holds old data, which a seek past the end must not bring to light.
        _blocks.Zero(_length, _position);
        _blocks.Write(_position, source);
        _position = end;
        _length = Math.Max(_length, end);
    }

    private async ValueTask WriteMemoryAsync(ReadOnlyMemory<byte> source, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        if (!source.IsEmpty)
            await _blocks.GrowToAsync(EndOfWrite(source.Length), token).ConfigureAwait(false);
        WriteSpan(source.Span);
    }

    private long EndOfWrite(int count) =>
        Position <= long.MaxValue - count ? _position + count : throw new IOException("The stream would be too long.");

    private long CheckNotNegative(long value) =>
        _disposed ? throw Disposed()
        : value >= 0 ? value
        : throw new ArgumentOutOfRangeException(nameof(value), value, "A position or length must not be negative.");

    private static Memory<byte> Slice(byte[] buffer, int offset, int count) =>
        new ArraySegment<byte>(buffer ?? throw new ArgumentNullException(nameof(buffer)), offset, count);

    private static ObjectDisposedException Disposed() =>
        new(nameof(PooledStream), "This stream has been disposed, and its memory is back in the pool.");
}
