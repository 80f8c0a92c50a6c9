// Faulty: the guard enters the write lock, and exits the read lock.
using System;
using System.Threading;

namespace GuardExitsOtherMode;

public sealed class WriteScope : IDisposable
{
    readonly ReaderWriterLockSlim _lock;
    public WriteScope(ReaderWriterLockSlim l) { _lock = l; l.EnterWriteLock(); }
    public void Dispose()
    {
        _lock.ExitReadLock(); // expect: GFP103
    }
}
