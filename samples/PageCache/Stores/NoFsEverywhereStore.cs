using GfpScopes;

namespace PageCacheSample.Stores;

#pragma warning disable GFP001, GFP003 // The "just in case" masks that this store is here to show.

/// <summary>Passes NOFS to every allocation. It cannot deadlock, but write-back never runs either.</summary>
internal sealed class NoFsEverywhereStore(string dataPath) : Store(dataPath)
{
    public override void Read(int pageNumber, Span<byte> destination) => Cache.Get(pageNumber, Gfp.NoFs).Bytes.CopyTo(destination);

    public override void Write(int pageNumber, ReadOnlySpan<byte> change)
    {
        Page page = Cache.Get(pageNumber, Gfp.NoFs);
        JournalLock.Wait();
        try
        {
            Commit(page, change, Gfp.NoFs);
        }
        finally
        {
            JournalLock.Release();
        }
    }
}
