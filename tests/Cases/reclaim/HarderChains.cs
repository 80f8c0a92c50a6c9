// Chains through generics and implicit calls, and calls that run elsewhere.
using System;
using System.Buffers;
using System.Collections.Generic;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.HarderChains;

public interface IStep { void Run(); }
public struct Allocating(ReclaimingPool pool) : IStep { public void Run() => pool.Rent(1); }
public abstract class Store<T> { public abstract void Put(T item); }
public sealed class Pages(ReclaimingPool pool) : Store<int> { public override void Put(int item) => pool.Rent(1); }

public sealed class Blob(ReclaimingPool pool) : IDisposable
{
    public IEnumerator<int> GetEnumerator() { Grow(); yield break; }
    public override string ToString() { Grow(); return ""; }
    public void Dispose() => Grow();
    private void Grow() => pool.Rent(1);
}

public sealed class Harder(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();
    [ReclaimLock(Gfp.Io)] private readonly object _queue = new();

    private static void Drive<T>(T step) where T : IStep => step.Run();
    private void NoFsInside() { using (Memalloc.NoFs()) pool.Rent(1); }
    private void Opportunistic(Gfp mask) { if (mask.HasFlag(Gfp.Reclaim)) pool.Rent(1); }
    private async Task LaterAsync() { await Task.Yield(); pool.Rent(1); }
    private void RelocksAndRents() { lock (_sync) pool.Rent(1); } // expect: GFP201

    public void Constrained() { lock (_sync) Drive(new Allocating(pool)); } // expect: GFP201
    public void GenericOverride(Store<int> store) { lock (_sync) store.Put(1); } // expect: GFP201
    public void Enumerated(Blob blob) { lock (_sync) foreach (int i in blob) { } } // expect: GFP201
    public void AnyDisposable(IDisposable other) { lock (_sync) other.Dispose(); }
    public void RentedBufferReturned(IMemoryOwner<byte> owner) { lock (_sync) owner.Dispose(); }
    public void AnyToString(object other) { lock (_sync) other.ToString(); }
    public void ListEnumerated(IEnumerable<int> items) { lock (_sync) foreach (int i in items) { } }
    public void CalleeScopeTooWeak() { lock (_queue) NoFsInside(); } // expect: GFP201
    public void CalleeTestsMask() { lock (_sync) Opportunistic(Gfp.NoWait); }
    public void CallsRelocker() => RelocksAndRents();
    public void MethodGroupQueued() { lock (_sync) Task.Run(LaterAsync); }
}
