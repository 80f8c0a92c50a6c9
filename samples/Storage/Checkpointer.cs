using GfpScopes;

namespace Storage;

/// <summary>Makes the store's state durable. Its faults are scopes that end in the wrong place.</summary>
public sealed class Checkpointer(IVolume volume)
{
    public void WriteTree(ReadOnlySpan<byte> nodes, long offset)
    {
        // Reclaim would dirty the tree again.
        uint tree = Memalloc.NoFsSave();
        volume.Write(offset, nodes);

        // Reclaim would wait for this flush.
        uint flush = Memalloc.NoIoSave();
        Memalloc.NoFsRestore(tree); // GFP105: the scope opened later is still open
        volume.Flush();
        Memalloc.NoIoRestore(flush);
    }

    public async Task QuiesceAsync(CancellationToken cancellation)
    {
        // Reclaim would refill the queue that is being drained.
        uint saved = Memalloc.NoIoSave();
        try
        {
            await volume.DrainAsync(cancellation); // GFP106: another thread may run the restore
        }
        finally
        {
            Memalloc.NoIoRestore(saved);
        }
    }

    public void WriteSuperblock(ReadOnlySpan<byte> superblock)
    {
        // Reclaim would update the superblock too.
        uint saved = Memalloc.NoFsSave(); // GFP107: correct, but a using block says it in one line
        try
        {
            volume.Write(0, superblock);
        }
        finally
        {
            Memalloc.NoFsRestore(saved);
        }
    }

    public void WriteFreeMap(ReadOnlySpan<byte> map, long offset)
    {
        // Reclaim would free blocks while the map is written.
        MemallocScope scope = Memalloc.NoFs(); // GFP108: never disposed
        volume.Write(offset, map);
    }
}
