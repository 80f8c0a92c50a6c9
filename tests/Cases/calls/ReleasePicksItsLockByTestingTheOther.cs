// Only this type knows that the semaphore is free whenever the monitor is held, so its Release may end either.
using System;
using System.Threading;

namespace ReleasePicksItsLockByTestingTheOther;

internal sealed class EitherLock
{
    private readonly SemaphoreSlim _slot = new(1, 1);

    public void TakeOnThisThread() => Monitor.Enter(_slot);

    public void TakeForAnyThread() => _slot.Wait();

    public void Release()
    {
        if (_slot.CurrentCount == 0)
            _slot.Release();
        else
            Monitor.Exit(_slot);
    }
}

public sealed class Connection
{
    private readonly EitherLock _parser = new();

    public void Send(Action write)
    {
        _parser.TakeOnThisThread();
        try { write(); }
        finally { _parser.Release(); }
    }

    public void Receive(Action read)
    {
        _parser.TakeForAnyThread();
        try { read(); }
        finally { _parser.Release(); }
    }
}
