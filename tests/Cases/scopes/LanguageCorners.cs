// Pairs in less common syntax, which must neither confuse the analysis nor hide a leak.
using System;
using System.Threading;
using GfpScopes;

namespace Cases.LanguageCorners;

public sealed record Span(int Start, int Length);

public interface IDefaults
{
    void Run(bool skip)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (skip) return;
        Memalloc.NoFsRestore(saved);
    }
}

public static class Extensions
{
    extension(SemaphoreSlim gate)
    {
        public void Run(Action work)
        {
            gate.Wait(); // expect: GFP102
            work();
            gate.Release();
        }
    }
}

public sealed class Corners
{
    private int _count;

    public int Stamp
    {
        get;
        init
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP101
            if (value < 0) return;
            field = value;
            Memalloc.NoFsRestore(saved);
        }
    }

    public void ForHeader()
    {
        uint saved;
        for (saved = Memalloc.NoFsSave(); _count < 3; _count++) { }
        Memalloc.NoFsRestore(saved);
    }

    public unsafe void Fixed(byte[] bytes)
    {
        uint saved = Memalloc.NoFsSave();
        fixed (byte* first = bytes) *first = 0;
        Memalloc.NoFsRestore(saved);
    }

    public void ArrayLoop(int[] cells)
    {
        uint saved = Memalloc.NoFsSave();
        foreach (int cell in cells) _count += cell;
        Memalloc.NoFsRestore(saved);
    }

    public void Patterns(object value)
    {
        uint saved = Memalloc.NoFsSave();
        _count = value switch { Span { Length: > 0 } span => span.Start, int[] and [var one] => one, _ => 0 };
        Memalloc.NoFsRestore(saved);
    }

    public void ExhaustiveSwitch(bool first)
    {
        uint saved = Memalloc.NoFsSave();
        _count = first switch { true => 1, false => 2 };
        Memalloc.NoFsRestore(saved);
    }

    public void LockStatementInside()
    {
        uint saved = Memalloc.NoFsSave();
        lock (this) _count++;
        Memalloc.NoFsRestore(saved);
    }

    public Action LambdaMadeInside()
    {
        uint saved = Memalloc.NoFsSave();
        Action later = () => throw new InvalidOperationException();
        Memalloc.NoFsRestore(saved);
        return later;
    }

    public void Dynamic(dynamic target)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        target.Run();
        Memalloc.NoFsRestore(saved);
    }

    public void RecursiveLocalFunction()
    {
        Descend(3);

        void Descend(int depth)
        {
            uint saved = Memalloc.NoFsSave();
            try { if (depth > 0) Descend(depth - 1); }
            finally { Memalloc.NoFsRestore(saved); }
        }
    }

    public void LeakInLocalFunctionCalledTwice()
    {
        Step(true);
        Step(_count > 0);

        void Step(bool skip)
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP101
            if (skip) return;
            Memalloc.NoFsRestore(saved);
        }
    }
}
