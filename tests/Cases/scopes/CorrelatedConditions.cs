// Saves and restores guarded by the same condition, spelled in different ways.
using System;
using GfpScopes;

namespace Cases.CorrelatedConditions;

public enum Mode { None, Fs, Io }

public sealed class Guarded(Action work, Mode configured)
{
    private readonly bool _strict = configured != Mode.None;

    public void NullableLocal(bool wanted)
    {
        uint? saved = wanted ? Memalloc.NoFsSave() : null;
        try { work(); }
        finally { if (saved.HasValue) Memalloc.NoFsRestore(saved.Value); }
    }

    public void NullablePattern(bool wanted)
    {
        uint? saved = null;
        if (wanted) saved = Memalloc.NoFsSave();
        try { work(); }
        finally { if (saved is uint flags) Memalloc.NoFsRestore(flags); }
    }

    public void ZeroMeansNone(bool wanted)
    {
        uint saved = wanted ? Memalloc.NoFsSave() : 0;
        try { work(); }
        finally { if (saved > 0) Memalloc.NoFsRestore(saved); }
    }

    public void ReadonlyField()
    {
        uint saved = default;
        if (_strict) saved = Memalloc.NoFsSave();
        try { work(); }
        finally { if (_strict) Memalloc.NoFsRestore(saved); }
    }

    public void SwitchExpression(Mode mode)
    {
        uint saved = mode switch { Mode.Fs => Memalloc.NoFsSave(), Mode.Io => Memalloc.NoIoSave(), _ => 0 };
        try { work(); }
        finally
        {
            switch (mode)
            {
                case Mode.Fs: Memalloc.NoFsRestore(saved); break;
                case Mode.Io: Memalloc.NoIoRestore(saved); break;
            }
        }
    }

    public void DeMorgan(bool a, object? b)
    {
        uint saved = 0;
        if (a && b != null) saved = Memalloc.NoFsSave();
        if (!a || b is null) return;
        Memalloc.NoFsRestore(saved);
    }

    public void OppositeComparison(int size, int limit)
    {
        uint saved = 0;
        if (size > limit) saved = Memalloc.NoFsSave();
        if (size <= limit) return;
        Memalloc.NoFsRestore(saved);
    }

    public void HasFlag(Gfp mask)
    {
        uint saved = 0;
        if (!mask.HasFlag(Gfp.Fs)) saved = Memalloc.NoFsSave();
        try { work(); }
        finally { if (!mask.HasFlag(Gfp.Fs)) Memalloc.NoFsRestore(saved); }
    }

    public void ConditionCached(int size)
    {
        bool large = size > 4096;
        uint saved = 0;
        if (size > 4096) saved = Memalloc.NoFsSave();
        if (large) Memalloc.NoFsRestore(saved);
    }

    public void ConditionChanged(bool wanted, bool failed)
    {
        uint saved = 0;
        if (wanted) saved = Memalloc.NoFsSave(); // expect: GFP101
        if (failed) wanted = false;
        if (wanted) Memalloc.NoFsRestore(saved);
    }

    public void RestoreUnguarded(bool wanted)
    {
        uint saved = 0;
        if (wanted) saved = Memalloc.NoFsSave();
        Memalloc.NoFsRestore(saved); // expect: GFP104
    }

    public void ContinueSkips(int[] items)
    {
        foreach (int item in items)
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP101
            if (item == 0) continue;
            Memalloc.NoFsRestore(saved);
        }
    }

    public void DeadReturn()
    {
        const bool Tracing = false;
        uint saved = Memalloc.NoFsSave();
        if (Tracing) return;
        Memalloc.NoFsRestore(saved);
    }
}
