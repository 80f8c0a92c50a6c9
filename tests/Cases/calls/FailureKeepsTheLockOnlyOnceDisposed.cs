// Correct: a disposed semaphore cannot be released, whatever the method returns.
using System;
using System.Threading;

namespace FailureKeepsTheLockOnlyOnceDisposed;

public sealed class Session : IDisposable
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private bool _disposed;

    public bool TryConnect(bool isOnline)
    {
        if (!_gate.Wait(0))
            return false;
        try
        {
            if (!isOnline)
                return false;
            return true;
        }
        finally
        {
            if (!_disposed)
                _gate.Release();
        }
    }

    public void Dispose()
    {
        _disposed = true;
        _gate.Dispose();
    }
}
