// A guard closes only what it has opened, and its Dispose is read even behind IDisposable.
using System;
using System.Threading;
using GfpScopes;

sealed class Locked : IDisposable
{
    readonly object _gate;
    public Locked(object gate) { _gate = gate; Monitor.Enter(gate); }
    public void Dispose() => Monitor.Exit(_gate);
}

sealed class NoIo(uint saved) : IDisposable
{
    public void Dispose() => Memalloc.NoIoRestore(saved);
}

class Table
{
    readonly object _rows = new(), _index = new();
    int _count;

    static IDisposable EnterNoIo() => new NoIo(Memalloc.NoIoSave());

    void Add(bool full)
    {
        Monitor.Enter(_rows); // expect: GFP101
        using (new Locked(_index))
        {
            if (full)
                return;
        }

        Monitor.Exit(_rows);
    }

    void Count()
    {
        uint saved = Memalloc.NoFsSave();
        using (EnterNoIo())
            _count++;
        Memalloc.NoFsRestore(saved);
    }
}
