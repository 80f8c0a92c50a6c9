using System.Buffers;
using GfpScopes;
using GfpScopes.Buffers;

namespace Storage;

/// <summary>Keeps blocks in memory. Its faults are masks passed where a scope, or nothing, is needed.</summary>
public sealed class BlockCache(ReclaimingPool pool, IVolume volume)
{
    private const int BlockSize = 4096;

    private readonly object _blocksLock = new();
    private readonly Dictionary<long, IMemoryOwner<byte>> _blocks = [];

    public bool IsFormatted()
    {
        using IMemoryOwner<byte> header = pool.Rent(BlockSize, Gfp.NoFs); // GFP001: nothing is held, so the mask only starves reclaim
        volume.Read(0, header.Memory.Span[..BlockSize]);
        return header.Memory.Span.StartsWith("STOR"u8);
    }

    public void Load(long block)
    {
        lock (_blocksLock)
        {
            if (_blocks.ContainsKey(block))
                return;

            IMemoryOwner<byte> buffer = pool.Rent(BlockSize, Gfp.NoFs); // GFP003: the whole critical section needs this, not one call
            _blocks.Add(block, buffer);
            volume.Read(block * BlockSize, buffer.Memory.Span[..BlockSize]);
        }
    }

    public void Erase(long block)
    {
        // Reclaim would queue its write-back behind this write.
        using (Memalloc.NoIo())
        {
            using IMemoryOwner<byte> zeros = pool.Rent(BlockSize, Gfp.NoFs); // GFP002: the scope already ensures it
            zeros.Memory.Span.Clear();
            volume.Write(block * BlockSize, zeros.Memory.Span[..BlockSize]);
        }
    }

    public IMemoryOwner<byte> MapExtent(long firstBlock, int blocks)
    {
        return volume.Map(firstBlock * BlockSize, blocks * BlockSize, Gfp.NoIo); // GFP004: only a scope reaches Map's inner allocations
    }
}
