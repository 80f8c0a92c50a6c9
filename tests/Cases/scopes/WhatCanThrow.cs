// What does and does not count as able to throw between a save and its restore.
using System;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;
using System.IO;
using GfpScopes;

namespace Cases.WhatCanThrow;

public sealed class Ledger(List<int> rows, int[] cells, Action work)
{
    private int _total;
    private int Auto { get; set; }
    private int Plain => _total + 1;
    private int Computed => rows[0];
    private int Twice(int value) => value * 2;
    private int FourTimes(int value) => Twice(Twice(value));
    private void Check() { if (_total < 0) throw new InvalidOperationException(); }
    [DoesNotReturn] private static void Fail() => throw new InvalidOperationException();

    public void Harmless()
    {
        uint saved = Memalloc.NoFsSave();
        Auto = rows.Count + cells.Length + _total * 3 + nameof(Auto).Length;
        _total = (int)Memalloc.Apply(Gfp.Kernel);
        Memalloc.NoFsRestore(saved);
    }

    public void HarmlessSource()
    {
        uint saved = Memalloc.NoFsSave();
        _total = FourTimes(Plain);
        Memalloc.NoFsRestore(saved);
    }

    public void PropertyWithCode()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        _total = Computed;
        Memalloc.NoFsRestore(saved);
    }

    public void Indexer()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        rows[2]++;
        Memalloc.NoFsRestore(saved);
    }

    public void CalleeThrows()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        Check();
        Memalloc.NoFsRestore(saved);
    }

    public void ThrowHelper()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (_total < 0) Fail();
        Memalloc.NoFsRestore(saved);
    }

    public void RestoredBeforeThrowHelper()
    {
        uint saved = Memalloc.NoFsSave();
        if (_total < 0)
        {
            Memalloc.NoFsRestore(saved);
            Fail();
        }
        Memalloc.NoFsRestore(saved);
    }

    public void ThrowExpression(string? name)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        _total = (name ?? throw new ArgumentNullException(nameof(name))).Length;
        Memalloc.NoFsRestore(saved);
    }

    public void EndsProcess()
    {
        uint saved = Memalloc.NoFsSave();
        if (_total < 0) { Environment.FailFast("corrupt"); return; }
        if (_total > 9) Environment.Exit(1);
        Memalloc.NoFsRestore(saved);
    }

    public void Swallowed()
    {
        uint saved = Memalloc.NoFsSave();
        try { work(); }
        catch (Exception) { _total = -1; }
        Memalloc.NoFsRestore(saved);
    }

    public void Filtered()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        try { work(); }
        catch (Exception) when (_total > 0) { _total = -1; }
        Memalloc.NoFsRestore(saved);
    }

    public void CallAheadOfRestoreInFinally()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        try { _total++; }
        finally { work(); Memalloc.NoFsRestore(saved); }
    }

    public void OwnThrowCaught()
    {
        uint saved = Memalloc.NoFsSave();
        try { if (_total < 0) throw new IOException(); }
        catch (IOException) { _total = 0; }
        Memalloc.NoFsRestore(saved);
    }

    public void Daemon()
    {
        _ = Memalloc.NoFsSave();
        for (;;) work();
    }
}
