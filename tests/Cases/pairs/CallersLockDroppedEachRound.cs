// The caller's lock is dropped and retaken in each round of a loop.
using System;
using System.Threading;

namespace Cases.CallersLockDroppedEachRound;

public sealed class Waiter(Action work)
{
    private readonly ReaderWriterLockSlim _lock = new();

    public void WaitUntil(Func<bool> done)
    {
        while (!done())
        {
            _lock.ExitReadLock();
            try { work(); }
            finally { _lock.EnterReadLock(); }
        }
    }
}
