// A setter reached by an increment, and a reclaim lock reached through a getter.
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.PropertiesInChains;

public sealed class Table(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    private object SyncRoot => _sync;
    private int Size { get => 0; set => pool.Rent(value); }

    public void Assigned() { lock (_sync) Size = 1; } // expect: GFP201
    public void Incremented() { lock (_sync) Size++; } // expect: GFP201
    public void Compound() { lock (_sync) Size += 2; } // expect: GFP201
    public void ThroughGetter() { lock (SyncRoot) pool.Rent(1); } // expect: GFP201
}
