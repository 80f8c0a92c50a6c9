// A private helper closes only where it is called, and another lock in between does not hide that close.
using System;
using System.Threading;

class Journal
{
    readonly SemaphoreSlim _head = new(1, 1), _tail = new(1, 1), _log = new(1, 1);

    static void Run(Action action) => action();

    void LockHead() => _head.Wait();

    void UnlockLog() => _log.Release();

    public void Rotate()
    {
        Run(() => LockHead());
        _tail.Wait();
        _tail.Release();
        _head.Release();
    }

    public void Append(bool full)
    {
        _log.Wait(); // expect: GFP101
        if (full)
            UnlockLog();
    }
}
