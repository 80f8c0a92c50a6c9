// Faulty: the factory enters the write lock, and its guard exits the read lock.
using System;
using System.Threading;

namespace FactoryGuardExitsOtherMode;

public static class Guards
{
    public static IDisposable Write(this ReaderWriterLockSlim rw)
    {
        rw.EnterWriteLock();
        return new Writing(rw);
    }

    private sealed class Writing(ReaderWriterLockSlim rw) : IDisposable
    {
        public void Dispose() => rw.ExitReadLock(); // expect: GFP103
    }
}
