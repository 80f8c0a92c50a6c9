using System.Buffers;
using GfpScopes;
using GfpScopes.Buffers;
using Microsoft.Win32.SafeHandles;

namespace PageCacheSample;

/// <summary>
/// The pages of one file, for one caller at a time. As a shrinker it drops clean pages, which takes neither I/O nor a lock.
/// The page last asked for is in use, and is never evicted.
/// </summary>
internal sealed class PageCache(string path, ReclaimingPool pool) : IShrinker, IDisposable
{
    // This many clean pages are the working set, and are worth more than the dirty pages that could be written instead.
    private const int WorkingSetPages = 16;

    private readonly SafeFileHandle _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite);
    private readonly Dictionary<int, Page> _pages = [];
    private long _clock;

    public Gfp Needs => Gfp.Reclaim;

    public int CleanPagesEvicted { get; private set; }

    public int DirtyPages => _pages.Values.Count(page => page.IsDirty);

    public Page Get(int number) => Get(number, Gfp.Kernel);

    public Page Get(int number, Gfp mask)
    {
        _clock++;
        if (!_pages.TryGetValue(number, out Page? page))
            _pages[number] = page = Load(number, mask);
        page.LastUse = _clock;
        return page;
    }

    public async Task<Page> GetAsync(int number)
    {
        _clock++;
        if (!_pages.TryGetValue(number, out Page? page))
            _pages[number] = page = await LoadAsync(number);
        page.LastUse = _clock;
        return page;
    }

    public long Shrink(long bytes, Gfp mask)
    {
        // Where write-back is kept out, the working set is all that is left to take.
        int keep = (mask & Gfp.Fs) != 0 ? WorkingSetPages : 0;
        List<Page> victims = [.. EvictableOldestFirst(dirty: false).SkipLast(keep).Take(PagesFor(bytes))];
        victims.ForEach(Evict);
        CleanPagesEvicted += victims.Count;
        return (long)victims.Count * Page.Size;
    }

    /// <summary>Writes the oldest dirty pages to the file, evicts them, and returns how many there were.</summary>
    public int WriteBack(int mostPages)
    {
        List<Page> victims = [.. EvictableOldestFirst(dirty: true).Take(mostPages)];
        foreach (Page page in victims)
        {
            Save(page);
            Evict(page);
        }

        return victims.Count;
    }

    public async Task<int> WriteBackAsync(int mostPages, CancellationToken token)
    {
        List<Page> victims = [.. EvictableOldestFirst(dirty: true).Take(mostPages)];
        foreach (Page page in victims)
        {
            await RandomAccess.WriteAsync(_file, page.Memory, OffsetOf(page.Number), token);
            Evict(page);
        }

        return victims.Count;
    }

    public void Dispose()
    {
        foreach (Page page in _pages.Values.ToList())
        {
            if (page.IsDirty)
                Save(page);
            Evict(page);
        }

        _file.Dispose();
    }

    public static int PagesFor(long bytes) => (int)((bytes + Page.Size - 1) / Page.Size);

    private static long OffsetOf(int number) => (long)number * Page.Size;

    private Page Load(int number, Gfp mask)
    {
        IMemoryOwner<byte> frame = pool.Rent(Page.Size, mask);
        try
        {
            return PageIfWhole(number, frame, RandomAccess.Read(_file, frame.Memory.Span, OffsetOf(number)));
        }
        catch
        {
            frame.Dispose();
            throw;
        }
    }

    private async Task<Page> LoadAsync(int number)
    {
        IMemoryOwner<byte> frame = await pool.RentAsync(Page.Size);
        try
        {
            return PageIfWhole(number, frame, await RandomAccess.ReadAsync(_file, frame.Memory, OffsetOf(number)));
        }
        catch
        {
            frame.Dispose();
            throw;
        }
    }

    private Page PageIfWhole(int number, IMemoryOwner<byte> frame, int bytesRead) =>
        bytesRead == Page.Size ? new Page(number, frame) : throw new EndOfStreamException($"'{path}' has no page {number}.");

    private void Save(Page page) => RandomAccess.Write(_file, page.Bytes, OffsetOf(page.Number));

    private void Evict(Page page)
    {
        _pages.Remove(page.Number);
        page.FreeFrame();
    }

    private IEnumerable<Page> EvictableOldestFirst(bool dirty) =>
        _pages.Values.Where(page => page.IsDirty == dirty && page.LastUse != _clock).OrderBy(page => page.LastUse);
}
