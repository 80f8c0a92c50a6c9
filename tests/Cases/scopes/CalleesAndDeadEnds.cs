// Callees whose source shows that they cannot throw or return, and paths that cannot go on.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.CalleesAndDeadEnds;

public sealed class Worker(Func<int> work)
{
    private static int Depth(int n) => n <= 0 ? 0 : 1 + Depth(n - 1);
    private bool TryWork() { try { return work() > 0; } catch { return false; } }
    private void Rethrows() { try { work(); } catch { throw; } }
    private async Task Later() { await Task.Yield(); work(); }
    private IEnumerable<int> Lazily() { yield return work(); }
    private void Serve() { while (true) work(); }

    public void CannotThrow()
    {
        uint saved = Memalloc.NoFsSave();
        _ = (Depth(3), TryWork(), Later(), Lazily());
        Debug.Assert(work() > 0);
        Memalloc.NoFsRestore(saved);
    }

    public void CalleeRethrows()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        Rethrows();
        Memalloc.NoFsRestore(saved);
    }

    public void RefIndexer(Span<byte> page)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        page[0] = 1;
        Memalloc.NoFsRestore(saved);
    }

    public byte[] NewArray()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        byte[] page = new byte[4096];
        Memalloc.NoFsRestore(saved);
        return page;
    }

    public void PathsThatCannotGoOn(int state)
    {
        uint saved = Memalloc.NoFsSave();
        if (state < 0) throw new UnreachableException();
        if (state > 9) Environment.FailFast("State " + state.ToString());
        Memalloc.NoFsRestore(saved);
    }

    public void NeverReturns()
    {
        Memalloc.NoFsSave();
        Serve();
    }
}
