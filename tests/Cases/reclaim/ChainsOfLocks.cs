// A lock that is waited for under one that reclaim takes holds reclaim up too.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.ChainsOfLocks;

internal static class Gates
{
    public static void Run(this SemaphoreSlim gate, Action work) { gate.Wait(); try { work(); } finally { gate.Release(); } }
}

internal sealed class Counters(ReclaimingPool pool)
{
    public void Hit() { lock (this) { } }
    public void Dump() { lock (this) pool.Rent(1); } // expect: GFP201
}

public sealed class Database(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _root = new();
    [ReclaimLock(Gfp.Io)] private readonly object _queue = new();
    [ReclaimLock(Gfp.Fs)] private readonly object _index = new();
    private readonly object _catalog = new(), _names = new(), _outer = new(), _tried = new(), _inner = new(), _spawned = new();
    private readonly SemaphoreSlim _lent = new(1, 1), _other = new(1, 1);
    private readonly Counters _counters = new(pool);

    public void Split() { lock (_root) { Rename(); _counters.Hit(); _lent.Run(() => { }); } }
    private void Rename() { lock (_catalog) { } }
    public void Alias() { lock (_catalog) lock (_names) { } }
    public void TwoLinksAway() { lock (_names) pool.Rent(1); } // expect: GFP201
    public void InScope() { using (Memalloc.NoFs()) lock (_names) pool.Rent(1); }
    public void Lent() => _lent.Run(() => pool.Rent(1)); // expect: GFP201
    public void OtherLent() => _other.Run(() => pool.Rent(1));
    public void DroppedByCallee() { lock (_names) Unlocked(); }
    private void Unlocked() { Monitor.Exit(_names); try { pool.Rent(1); } finally { Monitor.Enter(_names); } }

    public void TakenFirst() { lock (_outer) lock (_root) Again(); }
    private void Again() { lock (_outer) { } }
    public void UnderOuter() { lock (_outer) pool.Rent(1); }

    public void Try() { lock (_root) if (Monitor.TryEnter(_tried)) Monitor.Exit(_tried); }
    public void UnderTried() { lock (_tried) pool.Rent(1); }

    public void Spawn() { lock (_root) Task.Run(() => { lock (_spawned) { } }); }
    public void UnderSpawned() { lock (_spawned) pool.Rent(1); }

    public void OneFault() { lock (_root) Nested(); } // expect: GFP201
    private void Nested() { lock (_inner) pool.Rent(1); }

    public void Submit() { lock (_queue) lock (_index) { } }
    public void ChainAsksForMore() { using (Memalloc.NoFs()) lock (_index) pool.Rent(1); } // expect: GFP201
}
