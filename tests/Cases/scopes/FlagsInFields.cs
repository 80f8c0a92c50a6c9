// Flags kept in fields and properties, with the faults that the type alone shows.
using System;
using System.Threading;
using GfpScopes;

namespace Cases.FlagsInFields;

public sealed class OtherKind
{
    private uint _flags;
    public void Begin() => _flags = Memalloc.NoFsSave();
    public void End() => Memalloc.NoIoRestore(_flags); // expect: GFP103
}

public sealed class SavedTwice
{
    private uint _flags;

    public void Begin()
    {
        _flags = Memalloc.NoFsSave(); // expect: GFP101
        _flags = Memalloc.NoFsSave();
    }

    public void End() => Memalloc.NoFsRestore(_flags);
}

public sealed class Cleared
{
    private uint _flags;

    public void Run()
    {
        _flags = Memalloc.NoFsSave();
        _flags = 0;
        Memalloc.NoFsRestore(_flags); // expect: GFP103
    }
}

public sealed class ClearedAfterRestore : IDisposable
{
    private uint _flags = Memalloc.NoFsSave();

    public void Dispose()
    {
        if (_flags == 0) return;
        Memalloc.NoFsRestore(_flags);
        _flags = 0;
    }

    public void Roll()
    {
        Memalloc.NoFsRestore(_flags);
        _flags = Memalloc.NoFsSave();
    }
}

public sealed class CopiedOut
{
    private long _flags;
    public void Begin() => _flags = Memalloc.NoFsSave();

    public void End()
    {
        uint flags = (uint)_flags;
        _flags = 0;
        Memalloc.NoFsRestore(flags);
    }
}

public sealed class Exchanged
{
    private uint _flags;
    public void Begin() => _flags = Memalloc.NoFsSave();
    public void End() => Memalloc.NoFsRestore(Interlocked.Exchange(ref _flags, 0));
}

public sealed class NestedTypeRestores
{
    private uint? _flags;
    public void Begin() => _flags ??= Memalloc.NoIoSave();

    public sealed class Ender(NestedTypeRestores owner)
    {
        public void End()
        {
            if (owner._flags is { } flags) Memalloc.NoIoRestore(flags);
            owner._flags = null;
        }
    }
}

public sealed class KindChosenByField(bool io)
{
    private uint _flags;
    public void Begin() => _flags = io ? Memalloc.NoIoSave() : Memalloc.NoFsSave();

    public void End()
    {
        if (io) Memalloc.NoIoRestore(_flags);
        else Memalloc.NoFsRestore(_flags);
    }
}

public sealed class TwoHandles
{
    private uint _flags;

    public static void Begin(TwoHandles first, TwoHandles second)
    {
        first._flags = Memalloc.NoFsSave();
        second._flags = Memalloc.NoFsSave();
    }

    public void End() => Memalloc.NoFsRestore(_flags);
}

public sealed class RestoredByHelperBetweenSaves
{
    private uint _flags;

    public void Restart()
    {
        _flags = Memalloc.NoFsSave();
        End();
        _flags = Memalloc.NoFsSave();
    }

    public void End() => Memalloc.NoFsRestore(_flags);
}

public sealed class NeverRestored
{
    [ThreadStatic] private static uint t_flags;
    public uint Exposed;
    public static void Begin() => t_flags = Memalloc.NoFsSave(); // expect: GFP101
    public void BeginExposed() => Exposed = Memalloc.NoFsSave();
}
