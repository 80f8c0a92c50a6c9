// One unchanged condition, however it is spelt, and locals that record a save.
using System;
using System.Linq;
using GfpScopes;

namespace Cases.ConditionSpellings;

[Flags] public enum Options { None = 0, Pause = 1, Sync = 2 }
public enum Level { Fs, Io }
public interface IVolume { bool IsPaused { get; } int Depth { get; } Level Level { get; } IDisposable Pin(); void Work(); }

public sealed class Worker(IVolume volume)
{
    public void InterfaceProperty()
    {
        uint saved = 0;
        if (volume.IsPaused) saved = Memalloc.NoFsSave();
        try { volume.Work(); }
        finally { if (volume.IsPaused) Memalloc.NoFsRestore(saved); }
    }

    public void NullConditional(IVolume? other)
    {
        uint first = 0, second = 0, third = 0;
        if (other?.IsPaused ?? false) first = Memalloc.NoFsSave();
        if (first != 0) Memalloc.NoFsRestore(first);
        if (other?.Depth > 0) second = Memalloc.NoFsSave();
        if (other?.Depth > 0) Memalloc.NoFsRestore(second);
        if (other?.IsPaused == true) third = Memalloc.NoFsSave();
        if (other?.IsPaused == true) Memalloc.NoFsRestore(third);
    }

    public void NullConditionalChanged(int[]? items)
    {
        uint saved = 0;
        if (items?.Length > 0) saved = Memalloc.NoFsSave(); // expect: GFP101
        items = null;
        if (items?.Length > 0) Memalloc.NoFsRestore(saved);
    }

    public void Lambda(int[] sizes)
    {
        uint saved = 0;
        if (sizes.Any(size => size > 0)) saved = Memalloc.NoFsSave();
        try { volume.Work(); }
        finally { if (sizes.Any(size => size > 0)) Memalloc.NoFsRestore(saved); }
    }

    public void OneBit(Options options)
    {
        uint saved = 0;
        if ((options & Options.Pause) != 0) saved = Memalloc.NoFsSave();
        if (options.HasFlag(Options.Pause)) Memalloc.NoFsRestore(saved);
    }

    public void AnotherBit(Options options)
    {
        uint saved = 0;
        if ((options & Options.Pause) != 0) saved = Memalloc.NoFsSave(); // expect: GFP101
        if (options.HasFlag(Options.Sync)) Memalloc.NoFsRestore(saved); // expect: GFP104
    }

    public void BitRecordsSave(bool pause)
    {
        (uint saved, Options held) = (0, Options.None);
        if (pause) { saved = Memalloc.NoFsSave(); held |= Options.Pause; }
        if ((held & Options.Pause) == Options.Pause) Memalloc.NoFsRestore(saved);
    }

    public void ReferenceRecordsSave(bool pause)
    {
        uint saved = 0;
        IDisposable? pin = null;
        if (pause) { pin = volume.Pin(); saved = Memalloc.NoFsSave(); }
        try { volume.Work(); }
        finally { if (pin != null) Memalloc.NoFsRestore(saved); }
    }

    public void ExceptionRecordsRestore()
    {
        Exception? failure = null;
        uint saved = Memalloc.NoFsSave();
        try { volume.Work(); }
        catch (Exception caught) { Memalloc.NoFsRestore(saved); failure = caught; }
        if (failure == null) Memalloc.NoFsRestore(saved);
    }

    public void FirstTurnSaves(int count)
    {
        (uint saved, int turns) = (0, 0);
        for (int i = 0; i < count; i++)
            if (turns++ == 0) saved = Memalloc.NoFsSave();
        if (turns > 0) Memalloc.NoFsRestore(saved);
    }

    public void TupleSwitch(bool io, bool fs)
    {
        uint saved = (io, fs) switch { (true, _) => Memalloc.NoIoSave(), (_, true) => Memalloc.NoFsSave(), _ => 0 };
        if (io) Memalloc.NoIoRestore(saved);
        else if (fs) Memalloc.NoFsRestore(saved);
    }

    public void EveryMemberNamed(Level level)
    {
        uint saved = 0;
        switch (level)
        {
            case Level.Fs: saved = Memalloc.NoFsSave(); break;
            case Level.Io: saved = Memalloc.NoIoSave(); break;
        }
        if (level == Level.Fs) Memalloc.NoFsRestore(saved);
        else Memalloc.NoIoRestore(saved);
    }
}
