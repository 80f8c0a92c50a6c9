using GfpScopes;

namespace PageCacheSample.Stores;

/// <summary>Allocates with the full mask everywhere, and marks its one critical section with a scope.</summary>
internal sealed class ScopedStore(string dataPath) : Store(dataPath)
{
    public override void Read(int pageNumber, Span<byte> destination) => Cache.Get(pageNumber).Bytes.CopyTo(destination);

    public override void Write(int pageNumber, ReadOnlySpan<byte> change)
    {
        Page page = Cache.Get(pageNumber);
        JournalLock.Wait();
        try
        {
            // Write-back would block on JournalLock.
            using (Memalloc.NoFs())
            {
                Commit(page, change);
            }
        }
        finally
        {
            JournalLock.Release();
        }
    }
}
