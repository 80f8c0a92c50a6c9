using GfpScopes;

namespace Storage;

/// <summary>Appends records before they are applied. Its faults are saves and restores that do not pair up.</summary>
public sealed class WriteAheadLog(IVolume volume, long capacity)
{
    private long _tail;

    public bool TryAppend(ReadOnlySpan<byte> record)
    {
        // Reclaim would append to this log.
        uint saved = Memalloc.NoFsSave(); // GFP101: a full log returns with the scope still open
        if (_tail + record.Length > capacity)
            return false;

        volume.Write(_tail, record);
        _tail += record.Length;
        Memalloc.NoFsRestore(saved);
        return true;
    }

    public void Commit()
    {
        // Reclaim would wait for this flush.
        uint saved = Memalloc.NoIoSave(); // GFP102: a failed flush skips the restore
        volume.Flush();
        Memalloc.NoIoRestore(saved);
    }

    public void Truncate()
    {
        // Reclaim would write into the log while it is being reset.
        uint saved = Memalloc.NoIoSave();
        try
        {
            volume.Write(0, "\0\0\0\0"u8);
            _tail = 0;
        }
        finally
        {
            Memalloc.NoFsRestore(saved); // GFP103: saved as NOIO, restored as NOFS
        }
    }

    public bool TrySeal()
    {
        // Reclaim would append behind the seal.
        uint saved = Memalloc.NoFsSave();
        try
        {
            if (volume.IsReadOnly)
            {
                Memalloc.NoFsRestore(saved);
                return false;
            }

            volume.Write(_tail, "SEAL"u8);
            return true;
        }
        finally
        {
            Memalloc.NoFsRestore(saved); // GFP104: on a read-only volume, this is the second restore
        }
    }
}
