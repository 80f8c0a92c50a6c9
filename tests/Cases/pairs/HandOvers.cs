// Locks whose two halves are in different methods, lambdas or objects.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.HandOvers;

public sealed class Owner(Action work)
{
    private readonly ReaderWriterLockSlim _lock = new();
    private readonly SemaphoreSlim _gate = new(1);
    private bool _held;
    private int _depth;

    public bool TryBegin() => _lock.TryEnterWriteLock(10);
    public void End() => _lock.ExitWriteLock();
    private void Leave() => _gate.Release();
    private void Take() => _gate.Wait();

    public bool BeginIfValid(Func<bool> valid)
    {
        _lock.EnterWriteLock();
        bool ok = false;
        try { return ok = valid(); }
        finally { if (!ok) _lock.ExitWriteLock(); }
    }

    public bool BeginUnlessNested()
    {
        _lock.EnterWriteLock();
        if (_depth > 0) { _lock.ExitWriteLock(); return false; }
        return true;
    }

    public void ClosedByHelper()
    {
        _gate.Wait();
        try { work(); }
        finally { Leave(); }
    }

    public void ClosedByHelperOnOnePath(bool early)
    {
        _gate.Wait();
        if (early) { Leave(); return; }
        _gate.Release();
    }

    public void OpenedByHelperOnOnePath()
    {
        if (!_gate.Wait(0)) Take();
        try { work(); }
        finally { _gate.Release(); }
    }

    public void TrackedInField()
    {
        try { _gate.Wait(); _held = true; work(); }
        finally { if (_held) { _held = false; _gate.Release(); } }
    }

    public void Toggle(bool on)
    {
        if (on) _lock.EnterReadLock();
        else _lock.ExitReadLock();
    }

    public void Upgrade()
    {
        _lock.ExitReadLock();
        _lock.EnterWriteLock();
    }

    public void UpgradeForAWhile()
    {
        _lock.ExitReadLock();
        _lock.EnterWriteLock();
        try { work(); }
        finally { _lock.ExitWriteLock(); _lock.EnterReadLock(); }
    }

    public void DroppedIfHeld()
    {
        bool held = _lock.IsReadLockHeld;
        if (held) _lock.ExitReadLock();
        try { work(); }
        finally { if (held) _lock.EnterReadLock(); }
    }

    public Task ContinuationReleases(Func<Task> start)
    {
        _gate.Wait();
        try { return start().ContinueWith(_ => _gate.Release()); }
        catch { _gate.Release(); throw; }
    }

    public ValueTask FastPathOrAsyncTail(Task pending)
    {
        _gate.Wait();
        if (!pending.IsCompleted) return Finish();
        _gate.Release();
        return default;

        async ValueTask Finish()
        {
            try { await pending; }
            finally { _gate.Release(); }
        }
    }

    public ValueTask FastPathOrAsyncMethod(Task pending)
    {
        _gate.Wait();
        bool release = true;
        try
        {
            if (pending.IsCompleted) return default;
            release = false;
            return FinishAsync(pending);
        }
        finally { if (release) _gate.Release(); }
    }

    private async ValueTask FinishAsync(Task pending)
    {
        try { await pending; }
        finally { _gate.Release(); }
    }

    public void MethodGroupReleases(CancellationToken cancel, bool now)
    {
        _gate.Wait();
        if (now) _gate.Release();
        else cancel.Register(Leave);
    }
}
