using System.Buffers;

namespace GfpScopes.Buffers;

/// <summary>A large buffer made of separate pages, from <see cref="ReclaimingPool.RentSegments"/>.</summary>
public sealed class SegmentedBuffer : IDisposable
{
    /// <summary>The length of every segment but the last, which may be shorter.</summary>
    public const int PageSize = 4096;

    private readonly ReclaimingPool _pool;
    private readonly int _stripe;
    private Page[]? _pages;
    private IReadOnlyList<Memory<byte>>? _segments;

    internal SegmentedBuffer(ReclaimingPool pool, long length, int stripe)
    {
        _pool = pool;
        _stripe = stripe;
        Length = length;
        _pages = new Page[(length + PageSize - 1) / PageSize];
        for (int i = 0; i < _pages.Length; i++)
        {
            long offset = (long)i * PageSize;
            _pages[i] = new Page(offset, (int)Math.Min(PageSize, length - offset), i == 0 ? null : _pages[i - 1]);
        }
    }

    /// <summary>The number of bytes in all segments together.</summary>
    public long Length { get; }

    /// <summary>The pages in order, for writing.</summary>
    /// <exception cref="ObjectDisposedException">The buffer has been disposed.</exception>
    public IReadOnlyList<Memory<byte>> Segments
    {
        get
        {
            Page[] pages = Pages;
            return _segments ??= Array.AsReadOnly(Array.ConvertAll(pages, page => page.Writable));
        }
    }

    /// <summary>The same bytes as one sequence, for reading.</summary>
    /// <exception cref="ObjectDisposedException">The buffer has been disposed.</exception>
    public ReadOnlySequence<byte> Sequence
    {
        get
        {
            Page[] pages = Pages;
            if (pages.Length == 0)
                return ReadOnlySequence<byte>.Empty;

            Page last = pages[pages.Length - 1];
            return new ReadOnlySequence<byte>(pages[0], 0, last, last.Memory.Length);
        }
    }

    private Page[] Pages =>
        _pages ?? throw new ObjectDisposedException(nameof(SegmentedBuffer), "This buffer has been disposed, and its pages are back in the pool.");

    /// <summary>Returns every page to the pool. Does nothing the second time.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _pages, null) is not { } pages)
            return;

        _segments = null;
        foreach (Page page in pages)
            page.Return();
        _pool.Release(Length, _stripe);
    }

    private sealed class Page : ReadOnlySequenceSegment<byte>
    {
        private readonly byte[] _array;

        public Page(long offset, int length, Page? previous)
        {
            _array = ArrayPool<byte>.Shared.Rent(length);
            Memory = _array.AsMemory(0, length);
            RunningIndex = offset;
            previous?.Next = this;
        }

        public Memory<byte> Writable => _array.AsMemory(0, Memory.Length);

        public void Return() => ArrayPool<byte>.Shared.Return(_array);
    }
}
