// Locks taken and released under conditions that agree without being spelled alike.
using System;
using System.Threading;

namespace Cases.ConditionsAroundLocks;

public sealed class Options { public bool ThreadSafe { get; init; } public object? Sync { get; init; } }

public sealed class Conditional(Options options, Action work)
{
    private readonly ReaderWriterLockSlim _lock = new();
    private readonly object _sync = new();
    private bool _concurrent = true;
    private int _count;

    private bool Concurrent => options.ThreadSafe;

    public void Configure(bool on) => _concurrent = on;

    public void MutableField()
    {
        if (_concurrent) _lock.EnterReadLock();
        try { work(); }
        finally { if (_concurrent) _lock.ExitReadLock(); }
    }

    public void PropertyChain()
    {
        if (options.ThreadSafe) _lock.EnterReadLock();
        try { work(); }
        finally { if (options.ThreadSafe) _lock.ExitReadLock(); }
    }

    public void ComputedProperty()
    {
        if (Concurrent) _lock.EnterReadLock();
        try { work(); }
        finally { if (Concurrent) _lock.ExitReadLock(); }
    }

    public void PatternVariable()
    {
        if (options.Sync is { } sync) Monitor.Enter(sync);
        try { work(); }
        finally { if (options.Sync is not null) Monitor.Exit(options.Sync); }
    }

    public void StateInEnumLocal()
    {
        var state = LockRecursionPolicy.NoRecursion;
        try
        {
            if (_count > 0) { _lock.EnterWriteLock(); state = LockRecursionPolicy.SupportsRecursion; }
            work();
        }
        finally { if (state != LockRecursionPolicy.NoRecursion) _lock.ExitWriteLock(); }
    }

    public void CountOfLocksTaken()
    {
        int taken = 0;
        try
        {
            Monitor.Enter(_sync);
            taken++;
            work();
            _lock.EnterWriteLock();
            taken++;
            work();
        }
        finally
        {
            if (taken > 1) _lock.ExitWriteLock();
            if (taken > 0) Monitor.Exit(_sync);
        }
    }

    public void HeldLockInLocal()
    {
        object? held = null;
        try
        {
            if (_count > 0) { Monitor.Enter(_sync); held = _sync; }
            work();
        }
        finally { if (held != null) Monitor.Exit(held); }
    }

    public void AndedWithTry(bool wanted)
    {
        bool taken = wanted && _lock.TryEnterReadLock(5);
        try { work(); }
        finally { if (taken) _lock.ExitReadLock(); }
    }

    public void OrAssigned()
    {
        bool taken = false;
        taken |= Monitor.TryEnter(_sync);
        if (taken is true) Monitor.Exit(_sync);
    }

    public void BoundedRetries()
    {
        int attempt = 0;
        while (!Monitor.TryEnter(_sync, 10))
            if (++attempt == 3) throw new TimeoutException();
        try { work(); }
        finally { Monitor.Exit(_sync); }
    }

    public void RetriesRunOut()
    {
        for (int attempt = 0; attempt < 3; attempt++)
            if (Monitor.TryEnter(_sync, 10)) break;
        try { work(); }
        finally { Monitor.Exit(_sync); } // expect: GFP104
    }

    public void ThrowIfFalse()
    {
        ObjectDisposedException.ThrowIf(!_lock.TryEnterWriteLock(5), this);
        try { work(); }
        finally { _lock.ExitWriteLock(); }
    }

    public void OwnAssertion()
    {
        Ensure(_lock.TryEnterWriteLock(5));
        try { work(); }
        finally { _lock.ExitWriteLock(); }
    }

    public void OwnThrowHelper()
    {
        if (!_lock.TryEnterWriteLock(5)) TimedOut();
        try { work(); }
        finally { _lock.ExitWriteLock(); }
    }

    private static void Ensure(bool ok) { if (!ok) throw new TimeoutException(); }
    private static void TimedOut() => throw new TimeoutException();
}
