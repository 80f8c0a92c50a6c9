// Monitors, spin locks, mutexes and reader-writer locks in their usual call shapes.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.LockShapes;

public sealed class Locks(Action work)
{
    private readonly object _sync = new();
    private readonly Lock _modern = new();
    private readonly ReaderWriterLock _old = new();
    private readonly ReaderWriterLockSlim _slim = new();
    private SpinLock _spin;

    public void SpinWithFlag()
    {
        bool taken = false;
        try { _spin.Enter(ref taken); work(); }
        finally { if (taken) _spin.Exit(false); }
    }

    public void SpinTryNotLookedAt()
    {
        bool taken = false;
        _spin.TryEnter(ref taken);
        _spin.Exit(); // expect: GFP104
    }

    public void MonitorTimedFlag()
    {
        bool taken = false;
        try { Monitor.TryEnter(_sync, 100, ref taken); if (taken) work(); }
        finally { if (taken) Monitor.Exit(_sync); }
    }

    public void ExitInsideLockStatement()
    {
        lock (_sync)
        {
            Monitor.Exit(_sync);
            try { work(); }
            finally { Monitor.Enter(_sync); }
        }
    }

    public void Reentered()
    {
        Monitor.Enter(_sync);
        Monitor.Enter(_sync);
        Monitor.Exit(_sync);
        Monitor.Exit(_sync);
    }

    public void TwoSpellings()
    {
        object alias = _sync;
        Monitor.Enter(alias);
        try { work(); }
        finally { Monitor.Exit(this._sync); }
    }

    public static void OrderedByKey(object a, object b, bool swap, Action work)
    {
        if (swap) (a, b) = (b, a);
        Monitor.Enter(a);
        Monitor.Enter(b);
        try { work(); }
        finally { Monitor.Exit(a); Monitor.Exit(b); }
    }

    public static void HandOverHand(LinkedListNode<int> node)
    {
        Monitor.Enter(node);
        try
        {
            while (node.Next is { } next)
            {
                Monitor.Enter(next);
                Monitor.Exit(node);
                node = next;
            }
        }
        finally { Monitor.Exit(node); }
    }

    public void LockTypeLeaks(bool skip)
    {
        _modern.Enter(); // expect: GFP101
        if (skip) return;
        _modern.Exit();
    }

    public void LockTypeHeldTest()
    {
        try { if (_modern.TryEnter(5)) work(); }
        finally { if (_modern.IsHeldByCurrentThread) _modern.Exit(); }
    }

    public void LockScopeDropped() => _modern.EnterScope(); // expect: GFP108

    public async Task MutexAcrossAwait(Mutex mutex)
    {
        mutex.WaitOne();
        try { await Task.Delay(1); } // expect: GFP106
        finally { mutex.ReleaseMutex(); }
    }

    public void OldTimedInsideTry()
    {
        try { _old.AcquireWriterLock(100); work(); }
        finally { _old.ReleaseWriterLock(); } // expect: GFP104
    }

    public void OldReaderReleasesWriter()
    {
        _old.AcquireWriterLock(Timeout.Infinite);
        try { work(); }
        finally { _old.ReleaseReaderLock(); }
    }

    public void OldUpgrade()
    {
        _old.AcquireReaderLock(100);
        try
        {
            LockCookie cookie = _old.UpgradeToWriterLock(100);
            try { work(); }
            finally { _old.DowngradeFromWriterLock(ref cookie); }
        }
        finally { _old.ReleaseReaderLock(); }
    }

    public void UpgradeableExitedAsRead()
    {
        _slim.EnterUpgradeableReadLock();
        try { work(); }
        finally { _slim.ExitReadLock(); } // expect: GFP103
    }
}
