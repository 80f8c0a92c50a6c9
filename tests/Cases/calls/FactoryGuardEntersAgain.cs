// Faulty: the guard's Dispose enters where it should exit, so the write lock is never released.
using System;
using System.Threading;

namespace FactoryGuardEntersAgain;

public static class Guards
{
    public static IDisposable Write(this ReaderWriterLockSlim rw)
    {
        rw.EnterWriteLock();
        return new Writing(rw);
    }

    private sealed class Writing(ReaderWriterLockSlim rw) : IDisposable
    {
        public void Dispose() => rw.EnterWriteLock(); // expect: GFP101
    }
}
