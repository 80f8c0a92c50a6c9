// Scope objects that are disposed, dropped, handed on, or held across a yield.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.ScopeObjects;

public sealed class Scoped(Action work)
{
    private MemallocFlowScope? _kept;

    public void NeverDisposed()
    {
        var scope = Memalloc.NoFs(); // expect: GFP108
        work();
    }

    public void Discarded() => _ = Memalloc.FlowNoIo(); // expect: GFP108

    public void ReturnSkipsDispose(bool skip)
    {
        var scope = Memalloc.NoIo(); // expect: GFP108
        if (skip) return;
        scope.Dispose();
    }

    public void ThrowSkipsDispose()
    {
        var scope = Memalloc.NoIo(); // expect: GFP108
        work();
        scope.Dispose();
    }

    public void DisposedInFinally()
    {
        var scope = Memalloc.NoIo();
        try { work(); }
        finally { scope.Dispose(); }
    }

    public void DisposedEarlyAndAgain()
    {
        using var scope = Memalloc.FlowNoFs();
        work();
        scope.Dispose();
    }

    public void UsedLater()
    {
        var scope = Memalloc.FlowNoFs();
        using (scope) work();
    }

    public void Conditional(bool wanted)
    {
        using var scope = wanted ? Memalloc.NoFs() : default;
        work();
    }

    public void ConditionalAccess(bool wanted)
    {
        IDisposable? scope = null;
        try
        {
            if (wanted) scope = Memalloc.FlowNoFs();
            work();
        }
        finally { scope?.Dispose(); }
    }

    public void Overwritten()
    {
        var scope = Memalloc.NoFs(); // expect: GFP108
        scope = Memalloc.NoIo();
        scope.Dispose();
    }

    public MemallocScope Returned() => Memalloc.NoFs();
    public void Passed(List<IDisposable> owned) => owned.Add(Memalloc.FlowNoFs());
    public void Keep() => _kept = Memalloc.FlowNoFs();
    public void Drop() => _kept?.Dispose();

    public async Task FlowAcrossAwait()
    {
        using var scope = Memalloc.FlowNoFs();
        await Task.Yield();
    }

    public void RestoreInsideLaterScope()
    {
        uint saved = Memalloc.NoFsSave();
        using (Memalloc.NoIo())
            Memalloc.NoFsRestore(saved); // expect: GFP105
    }

    public async Task SuppressedAcrossAwait()
    {
        using (ExecutionContext.SuppressFlow())
            await Task.Run(work); // expect: GFP106
    }

    public async Task SuppressedOnlyToStart()
    {
        Task task;
        using (ExecutionContext.SuppressFlow())
            task = Task.Run(work);
        await task;
    }

    public void SuppressedAndUndone()
    {
        AsyncFlowControl control = ExecutionContext.SuppressFlow();
        try { work(); }
        finally { control.Undo(); }
    }

    public void SuppressedUnlessAlready()
    {
        bool restore = false;
        try
        {
            if (!ExecutionContext.IsFlowSuppressed())
            {
                ExecutionContext.SuppressFlow();
                restore = true;
            }
            work();
        }
        finally { if (restore) ExecutionContext.RestoreFlow(); }
    }

    public void SuppressedOrNull()
    {
        using (ExecutionContext.IsFlowSuppressed() ? (AsyncFlowControl?)null : ExecutionContext.SuppressFlow())
            work();
    }
}
