namespace Storage;

/// <summary>Maps keys to offsets. Its faults are in ordinary locks, which need no NOFS scope and no runtime library.</summary>
public sealed class KeyIndex(IVolume volume) : IDisposable
{
    private readonly ReaderWriterLockSlim _index = new();
    private readonly SemaphoreSlim _syncGate = new(1, 1);
    private readonly Dictionary<string, long> _offsets = [];

    public bool TryAdd(string key, long offset)
    {
        _index.EnterWriteLock(); // GFP101: a duplicate key returns with the lock held
        if (!_offsets.TryAdd(key, offset))
            return false;

        _index.ExitWriteLock();
        return true;
    }

    public long Find(string key)
    {
        _index.EnterReadLock();
        try
        {
            return _offsets.GetValueOrDefault(key, -1);
        }
        finally
        {
            _index.ExitWriteLock(); // GFP103: entered for reading
        }
    }

    public async Task SyncAsync(CancellationToken cancellation)
    {
        try
        {
            await _syncGate.WaitAsync(cancellation);
            await volume.DrainAsync(cancellation);
        }
        finally
        {
            _syncGate.Release(); // GFP104: a cancelled wait releases what it never got
        }
    }

    public void Snapshot(Span<byte> into)
    {
        volume.Freeze(); // GFP102: a pair from ScopePairs.txt; a failed read leaves the volume frozen
        volume.Read(0, into);
        volume.Thaw();
    }

    public void Dispose()
    {
        _index.Dispose();
        _syncGate.Dispose();
    }
}
