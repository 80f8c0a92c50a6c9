// Correct hand-written pairs that a block can replace, and pairs that get no such suggestion.
using System;
using System.Threading;
using GfpScopes;

namespace Cases.Suggestions;

public sealed class Suggested(Action work)
{
    private readonly object _sync = new();
    private uint _flags;

    public void TryFinally()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP107
        try { work(); }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public void Straight(ref int count)
    {
        uint saved = Memalloc.NoIoSave(); // expect: GFP107
        count++;
        Memalloc.NoIoRestore(saved);
    }

    public void Faulty()
    {
        uint saved = Memalloc.NoFsSave();
        Memalloc.NoIoRestore(saved); // expect: GFP103
    }

    public void Block() { using (Memalloc.NoFs()) work(); }
    public void LockStatement() { lock (_sync) work(); }
    public uint Wrapper() => Memalloc.NoFsSave();
    public void Begin() => _flags = Memalloc.NoFsSave();
    public void End() => Memalloc.NoFsRestore(_flags);

    public void SemaphoreHasNoBetterForm(SemaphoreSlim gate)
    {
        gate.Wait();
        try { work(); }
        finally { gate.Release(); }
    }

    public void Lenient()
    {
        ConsoleColor before = Console.ForegroundColor;
        Console.ForegroundColor = ConsoleColor.Red; // expect: GFP107
        work();
        Console.ForegroundColor = before;
    }
}
