namespace PageCacheSample.Stores;

/// <summary>Allocates with the full mask everywhere, so reclaim comes back for the lock that its own thread holds.</summary>
internal sealed class UnrestrictedStore(string dataPath) : Store(dataPath)
{
    public override void Read(int pageNumber, Span<byte> destination) => Cache.Get(pageNumber).Bytes.CopyTo(destination);

    public override void Write(int pageNumber, ReadOnlySpan<byte> change)
    {
        Page page = Cache.Get(pageNumber);
        JournalLock.Wait();
        try
        {
#pragma warning disable GFP201 // The deadlock that this store is here to show.
            Commit(page, change);
#pragma warning restore GFP201
        }
        finally
        {
            JournalLock.Release();
        }
    }
}
