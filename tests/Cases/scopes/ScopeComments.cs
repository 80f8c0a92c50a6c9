// The places where a comment can explain a scope, and scopes that have none.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.ScopeComments;

public sealed class Commented(Action work)
{
    // A mark in a real comment would count as the explanation.
    private static void Mark(string mark) { }

    public void Bare()
    {
        using (Memalloc.NoFs()) Mark("// expect: GFP109");
    }

    public async Task BareFlow()
    {
        using var scope = Memalloc.FlowNoIo(); Mark("// expect: GFP109");
        await Task.Yield();
    }

    public void Above()
    {
        // Reclaim would block on the journal lock.
        using var scope = Memalloc.NoFs();
        work();
    }

    public void Beside()
    {
        using var scope = Memalloc.NoFs(); /* Reclaim would block on the journal lock. */
        work();
    }

    public void FirstInside()
    {
        using (Memalloc.NoIo())
        {
            // Reclaim would wait for the frozen queue.
            work();
        }
    }

    public void FirstInsideTry()
    {
        uint saved = Memalloc.NoIoSave();
        try
        {
            // Reclaim would wait for the frozen queue.
            work();
        }
        finally { Memalloc.NoIoRestore(saved); }
    }

    /// <summary>Runs with the queue frozen, so reclaim would block on its write-back.</summary>
    public void OnMethod()
    {
        work();
        using (Memalloc.NoIo())
            work();
    }

    public void NotAMemallocScope()
    {
        using (ExecutionContext.SuppressFlow())
            work();
    }
}
