// Each marked entry throws LockRecursionException, or spins for ever.
using System.Threading;

namespace ModesOfReaderWriterLocks;

public sealed class Plain
{
    private readonly ReaderWriterLockSlim _rw = new(LockRecursionPolicy.NoRecursion);

    public void Reader()
    {
        _rw.EnterReadLock();
        try
        {
            Read(); // expect: GFP203
            Upgradeable(); // expect: GFP203
            ReadUnlessHeld();
        }
        finally { _rw.ExitReadLock(); }
    }

    public void Upgrader()
    {
        _rw.EnterUpgradeableReadLock();
        try
        {
            Read();
            Write();
            Upgradeable(); // expect: GFP203
        }
        finally { _rw.ExitUpgradeableReadLock(); }
    }

    public void Writer()
    {
        _rw.EnterWriteLock();
        try { Read(); } // expect: GFP203
        finally { _rw.ExitWriteLock(); }
    }

    private void Read() { _rw.EnterReadLock(); _rw.ExitReadLock(); }
    private void Write() { _rw.EnterWriteLock(); _rw.ExitWriteLock(); }
    private void Upgradeable() { _rw.EnterUpgradeableReadLock(); _rw.ExitUpgradeableReadLock(); }
    private void ReadUnlessHeld() { if (!_rw.IsReadLockHeld) Read(); }
}

public sealed class Recursive
{
    private readonly ReaderWriterLockSlim _rw = new(LockRecursionPolicy.SupportsRecursion);

    public void Reader()
    {
        _rw.EnterReadLock();
        try
        {
            Read();
            Upgradeable(); // expect: GFP203
        }
        finally { _rw.ExitReadLock(); }
    }

    public void WriterFirst()
    {
        _rw.EnterWriteLock();
        _rw.EnterReadLock();
        try { Write(); }
        finally { _rw.ExitReadLock(); _rw.ExitWriteLock(); }
    }

    private void Read() { _rw.EnterReadLock(); _rw.ExitReadLock(); }
    private void Write() { _rw.EnterWriteLock(); _rw.ExitWriteLock(); }
    private void Upgradeable() { _rw.EnterUpgradeableReadLock(); _rw.ExitUpgradeableReadLock(); }
}

public sealed class Spinning
{
    private SpinLock _spin = new(false);

    public void Outer()
    {
        bool taken = false;
        try
        {
            _spin.Enter(ref taken);
            Inner(); // expect: GFP203
        }
        finally { if (taken) _spin.Exit(); }
    }

    private void Inner()
    {
        bool taken = false;
        try { _spin.Enter(ref taken); }
        finally { if (taken) _spin.Exit(); }
    }
}
