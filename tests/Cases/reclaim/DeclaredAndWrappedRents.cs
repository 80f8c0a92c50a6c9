// Rents that a mark declares, and those behind the streams and writers over a pool.
using System;
using System.IO;
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.DeclaredAndWrappedRents;

public interface IDevice
{
    void Map();
}

internal sealed class Device : IDevice
{
    [MayReclaim] public void Map() { }
}

public sealed class Store(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _rows = new();
    private readonly Stream _spill = new PooledStream(pool);

    [MayReclaim] public void Opaque(bool isLarge) { }
    [MayReclaim] public void Grow(bool isNeeded) { if (isNeeded) pool.Rent(1); }

    public void TakenAtItsWord() { lock (_rows) Opaque(true); } // expect: GFP201
    public void ThroughItsInterface(IDevice device) { lock (_rows) device.Map(); } // expect: GFP201
    public void SourceTellsMore() { lock (_rows) Grow(false); }
    public void Spill(byte[] row) { lock (_rows) _spill.Write(row); } // expect: GFP201
    public int ReadBack(byte[] row) { lock (_rows) return _spill.Read(row); }
    public void Encode(PooledBufferWriter writer) { lock (_rows) writer.GetSpan(4); } // expect: GFP201
}
