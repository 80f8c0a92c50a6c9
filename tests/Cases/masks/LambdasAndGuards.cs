// Masks in lambdas that run there and then, and under locks that the body does not take itself.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.LambdasAndGuards;

public sealed class Table(ReclaimingPool pool, List<int> sizes)
{
    private readonly object _sync = new();
    private readonly SemaphoreSlim _ready = new(0);
    private Action? _later;

    private void Locked(Action action) { lock (_sync) action(); }
    private static void Scoped(Action action) { using (Memalloc.NoFs()) action(); }
    private void Keep(Action action) => _later = action;

    public void RunInScope() => Scoped(() => pool.Rent(1, Gfp.NoFs)); // expect: GFP002
    public void RunUnderLock() => Locked(() => pool.Rent(1, Gfp.NoFs)); // expect: GFP003
    public void Kept() { using (Memalloc.NoFs()) Keep(() => pool.Rent(1, Gfp.NoFs)); } // expect: GFP001
    public void Queued(List<Action> queue) { using (Memalloc.NoFs()) queue.Add(() => pool.Rent(1, Gfp.NoFs)); } // expect: GFP001
    public void Each() { using (Memalloc.NoFs()) sizes.ForEach(size => pool.Rent(size, Gfp.NoFs)); } // expect: GFP002
    public object Eager() { lock (_sync) return sizes.Select(size => pool.Rent(size, Gfp.NoFs)).ToList(); } // expect: GFP003
    public object Deferred() { lock (_sync) return sizes.Select(size => pool.Rent(size, Gfp.NoFs)); } // expect: GFP001
    public async Task Flows() { using (Memalloc.FlowNoFs()) await Task.Run(() => pool.Rent(1, Gfp.NoFs)); } // expect: GFP002
    public void OtherThread() { using (Memalloc.NoFs()) Task.Run(() => pool.Rent(1, Gfp.NoFs)); } // expect: GFP001

    public void Asserted()
    {
        Debug.Assert(Monitor.IsEntered(_sync));
        pool.Rent(1, Gfp.NoFs); // expect: GFP003
    }

    public void AfterSignal()
    {
        _ready.Wait();
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }

    public void InAndOutOfScope()
    {
        using (Memalloc.NoFs()) Grow();
        Grow();
    }

    private void Grow() => pool.Rent(1, Gfp.NoFs); // expect: GFP001
}

[ReclaimLock(Gfp.Fs)]
public sealed class Transaction(ReclaimingPool pool)
{
    public void Log() => pool.Rent(1, Gfp.NoFs); // expect: GFP003
}
