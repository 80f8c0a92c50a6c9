using System.Buffers;
using GfpScopes.Buffers.Arrays;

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
        try
        {
            for (int i = 0; i < _pages.Length; i++)
            {
                int size = (int)Math.Min(PageSize, length - ((long)i * PageSize));
                _pages[i] = new Page(pool.Arrays, size, stripe, i == 0 ? null : _pages[i - 1]);
            }
        }
        catch
        {
            ReturnArrays(_pages);
            throw;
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
        _pages ?? throw new ObjectDisposedException(
            nameof(SegmentedBuffer), "This buffer has been disposed, and its pages are back in the pool.");

    /// <summary>Returns every page to the pool. Does nothing the second time.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _pages, null) is not { } pages)
            return;

        _segments = null;
        ReturnArrays(pages);
        _pool.Release(Length, _stripe);
    }

    private void ReturnArrays(Page?[] pages)
    {
        foreach (Page? page in pages)
            page?.ReturnTo(_pool.Arrays, _stripe);
    }

    private sealed class Page : ReadOnlySequenceSegment<byte>
    {
        private readonly byte[] _array;

        public Page(ArrayCache arrays, int length, int stripe, Page? previous)
        {
            _array = arrays.Rent(length, stripe);
            Memory = _array.AsMemory(0, length);
            RunningIndex = previous is null ? 0 : previous.RunningIndex + PageSize;
            previous?.Next = this;
        }

        public Memory<byte> Writable => _array.AsMemory(0, Memory.Length);

        public void ReturnTo(ArrayCache arrays, int stripe) => arrays.Return(_array, stripe);
    }
}
