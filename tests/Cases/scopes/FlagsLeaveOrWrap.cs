// Flags that leave a method, and wrappers whose result is itself a save.
using System;
using System.Collections.Generic;
using GfpScopes;
using static GfpScopes.Memalloc;
using Mm = GfpScopes.Memalloc;

namespace Cases.FlagsLeaveOrWrap;

public sealed class Handle { public uint Flags; }

public static class Marks
{
    public static uint Mark() => NoFsSave();
    public static int MarkAsCookie() => (int)Mm.NoFsSave();
    public static void Unmark(int cookie) => NoFsRestore((uint)cookie);
    public static uint MarkTwoDeep() { uint flags = Mark(); return flags; }
    public static void Out(out uint flags) => flags = NoIoSave();
    public static (uint, int) InTuple() => (NoIoSave(), 1);
    public static Handle InObject() => new() { Flags = NoIoSave() };
    public static void OnStack(Stack<uint> stack) => stack.Push(NoIoSave());
    public static void InArray(uint[] slots) => slots[0] = NoIoSave();
    public static Action InLambda() { uint flags = NoIoSave(); return () => NoIoRestore(flags); }

    public static void WrapperDiscarded() => Mark(); // expect: GFP101

    public static void WrapperLeaks(bool skip)
    {
        uint saved = MarkTwoDeep(); // expect: GFP101
        if (skip) return;
        NoFsRestore(saved);
    }

    public static void WrapperOtherKind()
    {
        uint saved = Mark();
        NoIoRestore(saved); // expect: GFP103
    }

    public static void CookieRoundTrip(Action work)
    {
        int cookie = MarkAsCookie();
        try { work(); }
        finally { Unmark(cookie); }
    }

    public static void CookieLeaks(bool skip)
    {
        int cookie = MarkAsCookie(); // expect: GFP101
        if (skip) return;
        Unmark(cookie);
    }

    public static void OutRoundTrip()
    {
        Out(out uint saved);
        NoIoRestore(saved);
    }

    public static void CastAndCopied()
    {
        long wide = NoFsSave();
        var copy = unchecked((ulong)wide);
        NoFsRestore((uint)copy);
    }

    public static void Inline() => NoFsRestore(NoFsSave());

    public static void Negated()
    {
        uint saved = NoFsSave();
        NoFsRestore(~saved); // expect: GFP103
    }

    public static void Crossed()
    {
        uint outer = NoFsSave(), inner = NoIoSave();
        NoFsRestore(outer); // expect: GFP105
        NoIoRestore(inner);
    }

    public static void Deconstructed()
    {
        var (outer, inner) = (NoFsSave(), NoIoSave());
        NoIoRestore(inner);
        NoFsRestore(outer);
    }

    public static void OverwrittenInLoop(int count)
    {
        uint saved;
        do saved = NoFsSave(); // expect: GFP101
        while (--count > 0);
        NoFsRestore(saved);
    }

    public static void LocalFunctionRestores(bool skip)
    {
        uint saved = NoFsSave();
        if (skip) { Leave(); return; }
        Leave();

        void Leave() => NoFsRestore(saved);
    }

    public static void LocalFunctionMissed(bool skip)
    {
        uint saved = NoFsSave(); // expect: GFP101
        if (skip) return;
        Leave();

        void Leave() => NoFsRestore(saved);
    }
}
