// Scope objects that are copied, wrapped or disposed out of order, and flags handed to other code.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.ScopeObjectsHandedOn;

public sealed class Lease(IDisposable scope) : IDisposable { public void Dispose() => scope.Dispose(); }

public ref struct Section
{
    private MemallocScope _scope;
    public Section(int id) => _scope = Memalloc.NoFs();
    public void Dispose() => _scope.Dispose();
}

public sealed class Handed(Action work)
{
    private readonly Lock _sync = new();

    public IDisposable Wrapped() => new Lease(Memalloc.FlowNoFs());
    public void Out(out MemallocScope scope) => scope = Memalloc.NoFs();

    public IDisposable DisposedOnlyOnFailure()
    {
        var scope = Memalloc.FlowNoFs();
        try { work(); return scope; }
        catch { scope.Dispose(); throw; }
    }

    public void DisposedInLambda(Task task)
    {
        var scope = Memalloc.FlowNoFs();
        task.ContinueWith(_ => scope.Dispose());
    }

    public void Copied()
    {
        var scope = Memalloc.NoFs();
        using var copy = scope;
        work();
    }

    public void DefaultThenAssigned(bool wanted)
    {
        MemallocScope scope = default;
        try { if (wanted) scope = Memalloc.NoIo(); work(); }
        finally { scope.Dispose(); }
    }

    public void Renewed(int rounds)
    {
        var scope = Memalloc.NoFs();
        try
        {
            for (int i = 0; i < rounds; i++) { scope.Dispose(); work(); scope = Memalloc.NoFs(); }
        }
        finally { scope.Dispose(); }
    }

    public void OutOfOrder()
    {
        var outer = Memalloc.NoFs();
        var inner = Memalloc.NoIo();
        outer.Dispose(); // expect: GFP105
        inner.Dispose();
    }

    public void TwoInOneUsing() { using MemallocScope outer = Memalloc.NoFs(), inner = Memalloc.NoIo(); work(); }

    public void SaveOutlivesBlock()
    {
        uint saved;
        using (Memalloc.NoFs()) saved = Memalloc.NoIoSave(); // expect: GFP105
        Memalloc.NoIoRestore(saved);
    }

    public async Task ThreadScopeBetweenAwaits()
    {
        await Task.Yield();
        using (Memalloc.NoFs()) work();
        using (_sync.EnterScope()) work();
        await Task.Yield();
    }

    public async Task FlagsPassedOn(Action<uint> finish)
    {
        uint saved = Memalloc.NoFsSave();
        finish(saved);
        await Task.Yield();
    }

    public async Task AwaitOnlyWhenNotSaved(bool sync)
    {
        uint saved = sync ? Memalloc.NoFsSave() : 0;
        try { if (sync) work(); else await Task.Run(work); }
        finally { if (sync) Memalloc.NoFsRestore(saved); }
    }

    public IEnumerable<int> SavedAcrossYield()
    {
        uint saved = Memalloc.NoFsSave();
        try
        {
            yield return 1; // expect: GFP106
            yield return 2;
        }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public void WorkerEndsTheProcess()
    {
        Memalloc.NoFsSave();
        work();
        Environment.Exit(0);
    }

    public void FlowSuppressedForGood() => ExecutionContext.SuppressFlow();
}
