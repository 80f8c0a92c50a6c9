using GfpScopes;
using GfpScopes.Buffers;

namespace PageCacheSample.Stores;

/// <summary>
/// Rents only under its lock, so none of its rents may write back. Background reclaim does that for them,
/// and awaits the lock and the disk as the writer does.
/// </summary>
internal sealed class AsyncStore : IAsyncShrinker, IAsyncDisposable
{
    // Guards the cache too, so even clean pages are dropped only by this shrinker.
    [ReclaimLock(Gfp.Fs)]
    private readonly SemaphoreSlim _journalLock = new(1, 1);

    private readonly ReclaimingPool _pool = new(
        Store.BudgetPages * Page.Size, new ReclaimingPoolOptions { Name = "async page cache", BackgroundReclaim = true });

    private readonly PageCache _cache;
    private readonly Journal _journal;

    public AsyncStore(string dataPath)
    {
        _cache = new PageCache(dataPath, _pool);
        _journal = new Journal(dataPath + ".journal", _pool);
        _pool.Register(this);
    }

    public int CleanPagesEvicted => _cache.CleanPagesEvicted;

    public int PagesWrittenBack { get; private set; }

    public Gfp Needs => Gfp.Io | Gfp.Fs;

    public async Task ReadAsync(int pageNumber, Memory<byte> destination)
    {
        await _journalLock.WaitAsync();
        try
        {
            // Write-back would wait for _journalLock.
            using (Memalloc.FlowNoFs())
                (await _cache.GetAsync(pageNumber)).Memory.CopyTo(destination);
        }
        finally
        {
            _journalLock.Release();
        }
    }

    /// <summary>Replaces the start of a page. If a rent is refused, nothing has changed.</summary>
    public async Task WriteAsync(int pageNumber, ReadOnlyMemory<byte> change)
    {
        await _journalLock.WaitAsync();
        try
        {
            // Write-back would wait for _journalLock.
            using (Memalloc.FlowNoFs())
            {
                Page page = await _cache.GetAsync(pageNumber);
                await _journal.AppendAsync(pageNumber, change);
                change.CopyTo(page.Memory);
                page.IsDirty = true;
            }
        }
        finally
        {
            _journalLock.Release();
        }
    }

    public async ValueTask<long> ShrinkAsync(long bytes, Gfp mask, CancellationToken cancellationToken)
    {
        await _journalLock.WaitAsync(cancellationToken);
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            long dropped = _cache.Shrink(bytes, mask);
            if (dropped >= bytes)
                return dropped;

            await _journal.FlushAsync(cancellationToken);
            int pages = await _cache.WriteBackAsync(Math.Max(Store.WriteBackBatch, PageCache.PagesFor(bytes)), cancellationToken);
            PagesWrittenBack += pages;
            return dropped + ((long)pages * Page.Size);
        }
        finally
        {
            _journalLock.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        // This cancels background reclaim, but does not wait for a call that is under way. Taking the lock does.
        _pool.Dispose();
        await _journalLock.WaitAsync();
        try
        {
            _journal.Dispose();
            _cache.Dispose();
        }
        finally
        {
            _journalLock.Release();
        }
    }
}
