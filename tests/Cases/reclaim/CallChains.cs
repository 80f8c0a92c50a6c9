// Allocations reached from under a reclaim lock through each kind of call.
using System;
using System.Buffers;
using System.Collections.Generic;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CallChains;

public interface ILoader { void Load(); }
public interface IUnknown { void Load(); }
public sealed class Loader(ReclaimingPool pool) : ILoader { void ILoader.Load() => pool.Rent(1); }
public class Node { public virtual void Split() { } }
public sealed class Leaf(ReclaimingPool pool) : Node { public override void Split() => pool.Rent(1); }
public sealed class Stub : Node { public override void Split() => base.Split(); }
public sealed class Frame { public Frame(ReclaimingPool pool) => pool.Rent(1); }
public sealed class Page(ReclaimingPool pool) { public readonly object Bytes = pool.Rent(1); }
public sealed class Flusher(ReclaimingPool pool) : IDisposable { public void Dispose() => pool.Rent(1); }
public static class Extensions { public static void Fill<T>(this ReclaimingPool pool) => pool.Rent(1); }

public sealed class Chains(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _map = new();

    private object Fresh => pool.Rent(1);
    private int Size { get => 0; set => pool.Rent(value); }
    private object this[int size] => pool.Rent(size);
    private void Even(int n) { if (n > 0) Odd(n - 1); }
    private void Odd(int n) { Even(n - 1); pool.Rent(1); }
    private void Spin(int n) { if (n > 0) Spin(n - 1); }
    private void Guarded() { using (Memalloc.NoFs()) pool.Rent(1); }
    private void With(Gfp mask) => pool.Rent(1, mask);
    private void Through(Gfp mask) => With(mask);
    private void Optional(Gfp mask = Gfp.Kernel) => pool.Rent(1, mask);
    private void Drops(Gfp mask) => pool.Rent(1);
    private IEnumerable<object> Pages() { yield return pool.Rent(1); }

    public void Interface(ILoader loader) { lock (_map) loader.Load(); } // expect: GFP201
    public void NoImplementation(IUnknown loader) { lock (_map) loader.Load(); }
    public void Virtual(Node node) { lock (_map) node.Split(); } // expect: GFP201
    public void SealedSibling(Stub node) { lock (_map) node.Split(); }
    public void Constructor() { lock (_map) _ = new Frame(pool); } // expect: GFP201
    public void FieldInitializer() { lock (_map) _ = new Page(pool); } // expect: GFP201
    public void ImplicitDispose(Flusher flusher) { lock (_map) using (flusher) { } } // expect: GFP201
    public void Extension() { lock (_map) pool.Fill<int>(); } // expect: GFP201
    public void Getter() { lock (_map) _ = Fresh; } // expect: GFP201
    public void Setter() { lock (_map) Size = 1; } // expect: GFP201
    public void HarmlessGetter() { lock (_map) _ = Size; }
    public void NameOnly() { lock (_map) _ = nameof(Fresh); }
    public void Indexer() { lock (_map) _ = this[1]; } // expect: GFP201
    public void MutualRecursion() { lock (_map) Even(4); } // expect: GFP201
    public void HarmlessRecursion() { lock (_map) Spin(4); }
    public void ScopeInCallee() { lock (_map) Guarded(); }
    public void ScopeInCaller() { using (Memalloc.NoFs()) lock (_map) Even(4); }
    public void FullMaskPassedDown() { lock (_map) Through(Gfp.Kernel); } // expect: GFP201
    public void NoWaitPassedDown() { lock (_map) Through(Gfp.NoWait); }
    public void NoFsPassedDown() { lock (_map) Through(Gfp.NoFs); } // expect: GFP003
    public void UnknownPassedDown(Gfp mask) { lock (_map) Through(mask); }
    public void DefaultMask() { lock (_map) Optional(); } // expect: GFP201
    public void CalleeDropsMask() { lock (_map) Drops(Gfp.NoFs); } // expect: GFP201
    public void ConditionalAccess(ILoader? loader) { lock (_map) loader?.Load(); } // expect: GFP201
    public Action LambdaMade() { lock (_map) return () => pool.Rent(1); }
    public void TaskStarted() { lock (_map) Task.Run(() => pool.Rent(1)); }
    public void Delegate(Action action) { lock (_map) action(); }
    public IEnumerable<object> IteratorMade() { lock (_map) return Pages(); }
    public void IteratorRun() { lock (_map) foreach (object page in Pages()) { } } // expect: GFP201
    public void BaseType(MemoryPool<byte> other) { lock (_map) other.Rent(1); }

    public void LocalFunction()
    {
        lock (_map) Fill(); // expect: GFP201

        void Fill() => pool.Rent(1);
    }
}
