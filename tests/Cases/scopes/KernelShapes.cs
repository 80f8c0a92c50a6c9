// Call shapes of real memalloc scopes: retry loops, switches, unwinding labels and dropped scopes.
using System;
using GfpScopes;

namespace Cases.KernelShapes;

public sealed class Shapes(Func<int> step)
{
    private int _state;

    public void BreakSkips()
    {
        while (true)
        {
            uint saved = Memalloc.NoIoSave(); // expect: GFP101
            if (_state++ > 3) break;
            Memalloc.NoIoRestore(saved);
        }
    }

    public void SwitchArmSkips()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        switch (_state)
        {
            case 0: goto case 1;
            case 1: Memalloc.NoFsRestore(saved); break;
            default: break;
        }
    }

    public void GotoJumpsOverSave()
    {
        uint saved = 0;
        if (_state < 0) goto Out;
        saved = Memalloc.NoFsSave();
        _state++;
    Out:
        Memalloc.NoFsRestore(saved); // expect: GFP104
    }

    public void RetrySavesAgain()
    {
    Again:
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (_state-- > 0) goto Again;
        Memalloc.NoFsRestore(saved);
    }

    public void RestoreInsideLoop(int count)
    {
        uint saved = Memalloc.NoFsSave();
        do Memalloc.NoFsRestore(saved); // expect: GFP104
        while (--count > 0);
    }

    public void DroppedAroundCallback()
    {
        uint saved = Memalloc.NoFsSave();
        try
        {
            while (step() > 0)
            {
                Memalloc.NoFsRestore(saved);
                try { step(); }
                finally { saved = Memalloc.NoFsSave(); }
            }
        }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public void CallersScopeDropped(ref uint saved)
    {
        Memalloc.NoFsRestore(saved);
        try { step(); }
        finally { saved = Memalloc.NoFsSave(); }
    }

    public void MaskGivenAsFlags()
    {
        uint saved = Memalloc.NoFsSave();
        Memalloc.NoFsRestore((uint)Gfp.NoFs); // expect: GFP103
    }

    public void OneRestoreForEitherKind(bool io)
    {
        uint saved = io ? Memalloc.NoIoSave() : Memalloc.NoFsSave();
        Memalloc.NoFsRestore(saved); // expect: GFP103
    }

    public void RestoredByLambdaInFinally()
    {
        uint saved = Memalloc.NoFsSave();
        Action leave = () => Memalloc.NoFsRestore(saved);
        try { step(); }
        finally { leave(); }
    }

    public void SavedByLocalFunction()
    {
        uint saved;
        Enter();
        try { step(); }
        finally { Memalloc.NoFsRestore(saved); }

        void Enter() => saved = Memalloc.NoFsSave();
    }

    public void CatchAllAndFallThrough()
    {
        uint saved = Memalloc.NoFsSave();
        try { step(); Memalloc.NoFsRestore(saved); }
        catch { Memalloc.NoFsRestore(saved); throw; }
    }

    public void CatchAfterRestore()
    {
        uint saved = Memalloc.NoFsSave();
        try { Memalloc.NoFsRestore(saved); step(); }
        catch { Memalloc.NoFsRestore(saved); throw; } // expect: GFP104
    }

    public void FlagsInLocalStruct()
    {
        (uint Flags, int Depth) context = default;
        context.Flags = Memalloc.NoFsSave();
        try { step(); }
        finally { Memalloc.NoFsRestore(context.Flags); }
    }
}
