// What a rethrow passes on, and inner scopes that an outer clean-up runs over.
using System;
using GfpScopes;

namespace Cases.RethrowsAndCleanUp;

public static class Steps
{
    public static void ThrowPassesCatch(bool bad, Exception error)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        try { if (bad) throw error; }
        catch { throw; }
        Memalloc.NoFsRestore(saved);
    }

    public static void ExceptionPassesCatch(Action work)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        try { work(); }
        catch (InvalidOperationException) { throw; }
        Memalloc.NoFsRestore(saved);
    }

    public static void InnerLeaksOnlyOnException(Action work)
    {
        using (Memalloc.NoIo())
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP102
            work();
            Memalloc.NoFsRestore(saved);
        }
    }

    public static void CrossedInFinally(Action work)
    {
        uint outer = Memalloc.NoFsSave();
        uint inner = Memalloc.NoIoSave();
        try { work(); }
        finally
        {
            Memalloc.NoFsRestore(outer); // expect: GFP105
            Memalloc.NoIoRestore(inner);
        }
    }

    public static void EveryPathThrows(bool first, Exception one, Exception other, Action work)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        work();
        if (!first) throw one;
        if (first) throw other;
        Memalloc.NoFsRestore(saved);
    }

    public static unsafe void ThroughPointer(delegate*<void> work)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        work();
        Memalloc.NoFsRestore(saved);
    }
}
