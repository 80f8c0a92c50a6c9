using GfpScopes;
using GfpScopes.Buffers;

namespace PageCacheSample.Stores;

/// <summary>A journalled page store, and the shrinker that writes its dirty pages back. Subclasses differ only in how they restrict reclaim.</summary>
internal abstract class Store : IShrinker, IDisposable
{
    public const int BudgetPages = 64;
    public const int WriteBackBatch = 32;

    [ReclaimLock(Gfp.Fs)]
    protected readonly SemaphoreSlim JournalLock = new(1, 1);

    // A real engine would wait for ever, and hang.
    private static readonly TimeSpan s_lockTimeout = TimeSpan.FromMilliseconds(200);

    private readonly ReclaimingPool _pool = new(BudgetPages * Page.Size, "page cache");
    private readonly Journal _journal;

    protected Store(string dataPath)
    {
        Cache = new PageCache(dataPath, _pool);
        _journal = new Journal(dataPath + ".journal", _pool);
        _pool.Register(Cache);
        _pool.Register(this);
    }

    public PageCache Cache { get; }

    public int PagesWrittenBack { get; private set; }

    public Gfp Needs => Gfp.Io | Gfp.Fs;

    public abstract void Read(int pageNumber, Span<byte> destination);

    /// <summary>Replaces the start of a page.</summary>
    public abstract void Write(int pageNumber, ReadOnlySpan<byte> change);

    public long Shrink(long bytes, Gfp mask)
    {
        if (!JournalLock.Wait(s_lockTimeout))
            throw new TimeoutException("Write-back timed out waiting for the journal lock.");

        try
        {
            _journal.Flush();
            int pages = Cache.WriteBack(Math.Max(WriteBackBatch, PageCache.PagesFor(bytes)));
            PagesWrittenBack += pages;
            return (long)pages * Page.Size;
        }
        finally
        {
            JournalLock.Release();
        }
    }

    public void Dispose()
    {
        _journal.Dispose();
        Cache.Dispose();
        _pool.Dispose();
        JournalLock.Dispose();
    }

    /// <summary>Logs a change and applies it. The caller holds <see cref="JournalLock"/>.</summary>
    protected void Commit(Page page, ReadOnlySpan<byte> change) => Commit(page, change, Gfp.Kernel);

    protected void Commit(Page page, ReadOnlySpan<byte> change, Gfp mask)
    {
        _journal.Append(page.Number, change, mask);
        change.CopyTo(page.Bytes);
        page.IsDirty = true;
    }
}
