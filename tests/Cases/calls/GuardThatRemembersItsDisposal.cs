// Correct: the using releases the mutex, though a field decides whether Dispose does anything.
using System;
using System.IO;
using System.Threading;

namespace GuardThatRemembersItsDisposal;

public sealed class Bus : IDisposable
{
    private static readonly Mutex Access = new();
    private bool _disposed;

    public Bus() => Access.WaitOne();

    public void Dispose()
    {
        if (_disposed)
            return;
        _disposed = true;
        Access.ReleaseMutex();
    }

    public static string Read(string path)
    {
        using Bus bus = new();
        return File.ReadAllText(path);
    }
}
