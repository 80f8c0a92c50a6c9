// Helpers that save on some paths only, and flags that reach a field by another way than an assignment.
using System;
using GfpScopes;

namespace Cases.HelpersThatMaySave;

public sealed class Worker(Action work)
{
    private static uint SaveIf(bool pause) => pause ? Memalloc.NoFsSave() : 0;
    private static uint SaveEither(bool io) => io ? Memalloc.NoIoSave() : Memalloc.NoFsSave();
    private static uint SaveLate() { uint saved; saved = Memalloc.NoFsSave(); return saved; }

    public void Maybe(bool pause)
    {
        uint saved = SaveIf(pause);
        try { work(); }
        finally { if (saved != 0) Memalloc.NoFsRestore(saved); }
    }

    public void Either(bool io)
    {
        uint saved = SaveEither(io);
        try { work(); }
        finally { if (io) Memalloc.NoIoRestore(saved); else Memalloc.NoFsRestore(saved); }
    }

    public void Local()
    {
        static uint Begin() => Memalloc.NoIoSave();
        uint saved = Begin();
        try { work(); }
        finally { Memalloc.NoIoRestore(saved); }
    }

    public void Dropped()
    {
        SaveLate(); // expect: GFP101
    }
}

public sealed class Fields
{
    private readonly uint _initial = Memalloc.NoFsSave(); // expect: GFP101
    private uint _copied, _repeated;

    public void ThroughLocal()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        _copied = saved;
    }

    public void EachTurn(int count)
    {
        for (int i = 0; i < count; i++)
            _repeated = Memalloc.NoFsSave(); // expect: GFP101
    }

    public void End() => Memalloc.NoFsRestore(_repeated);
    public override string ToString() => "Flags " + _copied;
}
