// Several locks at once, guard structs, and harmless code next to a lock's halves.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.ManyLocksAndGuards;

public sealed class Many(Action work)
{
    private readonly object[] _stripes = [new(), new()];
    private readonly ReaderWriterLockSlim _a = new(), _b = new();
    private readonly SemaphoreSlim _gate = new(1);
    private int _waiters;
    private long _stamp;

    public void AllWithCount()
    {
        int taken = 0;
        try
        {
            for (; taken < _stripes.Length; taken++) Monitor.Enter(_stripes[taken]);
            work();
        }
        finally { while (taken > 0) Monitor.Exit(_stripes[--taken]); }
    }

    public void FirstThenTheRest()
    {
        Monitor.Enter(_stripes[0]);
        for (int i = 1; i < _stripes.Length; i++) Monitor.Enter(_stripes[i]);
        try { work(); }
        finally { foreach (object stripe in _stripes) Monitor.Exit(stripe); }
    }

    public void SecondOnlyIfDifferent(int i, int j)
    {
        Monitor.Enter(_stripes[i]);
        if (i != j) Monitor.Enter(_stripes[j]);
        try { work(); }
        finally
        {
            if (j != i) Monitor.Exit(_stripes[j]);
            Monitor.Exit(_stripes[i]);
        }
    }

    public void EachInTurnLeaks()
    {
        foreach (object stripe in _stripes)
        {
            Monitor.Enter(stripe); // expect: GFP101
            if (_waiters == 0) continue;
            Monitor.Exit(stripe);
        }
    }

    public void BackOff()
    {
        while (true)
        {
            _a.EnterWriteLock();
            if (_b.TryEnterWriteLock(0)) break;
            _a.ExitWriteLock();
            Thread.Yield();
        }
        try { work(); }
        finally { _b.ExitWriteLock(); _a.ExitWriteLock(); }
    }

    public async Task CountsWaiters()
    {
        Interlocked.Increment(ref _waiters);
        await _gate.WaitAsync();
        Interlocked.Decrement(ref _waiters);
        try { work(); }
        finally { Volatile.Write(ref _waiters, Math.Max(_waiters, 0)); _gate.Release(); }
    }

    public void AssertsAndStamps()
    {
        _a.EnterWriteLock();
        Debug.Assert(_a.IsWriteLockHeld);
        _stamp = Stopwatch.GetTimestamp() + Environment.TickCount64 + DateTime.UtcNow.Ticks;
        try { work(); }
        finally { _a.ExitWriteLock(); }
    }

    public void PulsesBeforeExit()
    {
        Monitor.Enter(_stripes);
        try { while (_waiters == 0) Monitor.Wait(_stripes); }
        finally { Monitor.PulseAll(_stripes); Monitor.Exit(_stripes); }
    }

    public void DisposedMeanwhile()
    {
        _gate.Wait();
        try { work(); }
        finally
        {
            try { _gate.Release(); }
            catch (ObjectDisposedException) { }
        }
    }

    public void GuardTakesOver(bool skip)
    {
        _a.EnterReadLock();
        if (skip) { _a.ExitReadLock(); return; }
        using var guard = new ReadGuard(_a);
        work();
    }

    public ReadGuard? GuardOrNothing()
    {
        _a.EnterReadLock();
        if (_waiters > 0) return new ReadGuard(_a);
        _a.ExitReadLock();
        return null;
    }

    public bool GuardInOutParameter(out ReadGuard guard)
    {
        guard = default;
        if (!_a.TryEnterReadLock(0)) return false;
        if (_waiters == 0) { _a.ExitReadLock(); return false; }
        guard = new ReadGuard(_a);
        return true;
    }

    public async IAsyncEnumerable<int> SemaphoreAcrossYield()
    {
        await _gate.WaitAsync();
        try { yield return 1; }
        finally { _gate.Release(); }
    }

    public readonly struct ReadGuard(ReaderWriterLockSlim held) : IDisposable
    {
        public void Dispose() => held.ExitReadLock();
    }
}
