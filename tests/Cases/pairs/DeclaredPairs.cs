// Pairs declared with attributes, with each option.
using System;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.DeclaredPairs;

public sealed class Canvas
{
    [Saves("layer", "token nested")] public int Save() => 1;
    [Restores("layer")] public void RestoreTo(int count) { }
    [Saves("latch", "lock thread")] public void Enter() { }
    [Saves("latch", "lock thread try")] public bool TryEnter() => true;
    [Restores("latch")] public void Leave() { }
    [Saves("group", Options = "lenient")] public void Begin() { }
    [Restores("group")] public void End() { }
    [Saves("irq")] public static long Mask() => 1;
    [Restores("irq")] public static void Unmask(long cookie) { }
    [Saves("nofs")] public static uint FsTransMark() => Memalloc.NoFsSave();
    [Restores("nofs")] public static void FsTransUnmark(uint cookie) => Memalloc.NoFsRestore(cookie);
}

public static class Uses
{
    public static void Constant(Canvas canvas) { int count = canvas.Save(); canvas.RestoreTo(0); } // expect: GFP103
    public static void Matched(Canvas canvas) { int count = canvas.Save(); canvas.RestoreTo(count); }
    public static void TokenByDefault() { long cookie = Canvas.Mask(); Canvas.Unmask(cookie + 1); } // expect: GFP103
    public static void TryIgnored(Canvas canvas) { canvas.TryEnter(); canvas.Leave(); } // expect: GFP104
    public static void TryLookedAt(Canvas canvas) { if (canvas.TryEnter()) canvas.Leave(); }
    public static void Strict(Canvas canvas, Action work) { canvas.Enter(); work(); canvas.Leave(); } // expect: GFP102
    public static void Lenient(Canvas canvas, Action work) { canvas.Begin(); work(); canvas.End(); }
    public static void OnlyOpens(Canvas canvas) => canvas.Enter();
    public static void Twice(Canvas canvas) { canvas.Begin(); canvas.End(); canvas.End(); } // expect: GFP104
    public static void MixedWithBuiltIn() { uint cookie = Canvas.FsTransMark(); Memalloc.NoFsRestore(cookie); }
    public static void OtherKind() { uint cookie = Memalloc.NoIoSave(); Canvas.FsTransUnmark(cookie); } // expect: GFP103
    public static void BuiltInGetsNoPass() => Canvas.FsTransMark(); // expect: GFP101

    public static void OutOfOrder(Canvas canvas)
    {
        int outer = canvas.Save(), inner = canvas.Save();
        canvas.RestoreTo(outer); // expect: GFP105
        canvas.RestoreTo(inner);
    }

    public static void DifferentReceivers(Canvas first, Canvas second)
    {
        int a = first.Save(), b = second.Save();
        first.RestoreTo(a);
        second.RestoreTo(b);
    }

    public static void NotNested()
    {
        long a = Canvas.Mask(), b = Canvas.Mask();
        Canvas.Unmask(a);
        Canvas.Unmask(b);
    }

    public static async Task ThreadBound(Canvas canvas)
    {
        canvas.Enter();
        try { await Task.Yield(); } // expect: GFP106
        finally { canvas.Leave(); }
    }

    public static async Task NotThreadBound(Canvas canvas)
    {
        canvas.Begin();
        try { await Task.Yield(); }
        finally { canvas.End(); }
    }

    public static void IsACriticalSection(Canvas canvas, ReclaimingPool pool)
    {
        canvas.Enter();
        try { pool.Rent(1, Gfp.NoFs); } // expect: GFP003
        finally { canvas.Leave(); }
    }

    public static void IsNoCriticalSection(Canvas canvas, ReclaimingPool pool)
    {
        canvas.Begin();
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
        canvas.End();
    }

    public static void WrapperCovers(ReclaimingPool pool)
    {
        uint cookie = Canvas.FsTransMark();
        try { pool.Rent(1, Gfp.NoFs); } // expect: GFP002
        finally { Canvas.FsTransUnmark(cookie); }
    }

    public static void RowsGrouped(Canvas canvas, int rows)
    {
        for (int row = 0; row < rows; row++)
        {
            if (row % 2 == 0) canvas.Begin();
            if (row % 2 == 0) canvas.End();
        }
    }

    public static void PushedThenPopped(Canvas canvas, int depth)
    {
        for (int i = 0; i < depth; i++) canvas.Begin();
        for (int i = 0; i < depth; i++) canvas.End();
    }
}
