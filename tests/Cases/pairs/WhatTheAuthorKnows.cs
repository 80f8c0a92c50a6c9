// Facts that correct locking relies on without testing them, and failures that are reported in a tuple or a task.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.WhatTheAuthorKnows;

public sealed class Store(Action work)
{
    private readonly object _sync = new();
    private readonly SemaphoreSlim _gate = new(1, 1), _writers = new(1, 1);
    private readonly ReaderWriterLockSlim _rw = new();
    private int _readers;

    public void ReceiverIsNotNull()
    {
        _gate.Wait();
        try { work(); }
        finally { _gate?.Release(); }
    }

    public void LoopRanOut(int attempts)
    {
        int attempt;
        for (attempt = 0; attempt < attempts; attempt++)
            if (Monitor.TryEnter(_sync, 5)) break;
        if (attempt == attempts) return;
        try { work(); }
        finally { Monitor.Exit(_sync); }
    }

    public void SameObject(object first, object second)
    {
        if (first != second) Monitor.Enter(second);
        try { work(); }
        finally { if (!ReferenceEquals(first, second)) Monitor.Exit(second); }
    }

    public void AsksWhichMode(bool write)
    {
        if (write) _rw.EnterWriteLock(); else _rw.EnterReadLock();
        try { work(); }
        finally { if (_rw.IsWriteLockHeld) _rw.ExitWriteLock(); else _rw.ExitReadLock(); }
    }

    public void ReadsUnlessWriting()
    {
        if (!_rw.IsWriteLockHeld) _rw.EnterReadLock();
        try { work(); }
        finally { if (!_rw.IsWriteLockHeld) _rw.ExitReadLock(); }
    }

    public void FirstReaderIn()
    {
        lock (_sync) { if (++_readers == 1) _writers.Wait(); }
        try { work(); }
        finally { lock (_sync) { if (--_readers == 0) _writers.Release(); } }
    }
}

public sealed class Session
{
    private readonly SemaphoreSlim _gate = new(1, 1);

    public async Task<(bool Began, string Why)> BeginAsync(bool ready)
    {
        await _gate.WaitAsync();
        if (ready) return (true, "");
        _gate.Release();
        return (false, "Not ready.");
    }

    public Task<bool> Begin(bool ready)
    {
        _gate.Wait();
        if (ready) return Task.FromResult(true);
        _gate.Release();
        return Task.FromResult(false);
    }

    public void End() => _gate.Release();
}

public static class Inodes
{
    [Saves("inode-mode", "lock")] public static void Lock(object inode, int mode) { }
    [Restores("inode-mode")] public static void Unlock(object inode, int mode) { }

    public static void ModeIsNoCount(object inode, bool stale)
    {
        Lock(inode, 2); // expect: GFP101
        if (stale) return;
        Unlock(inode, 2);
    }
}
