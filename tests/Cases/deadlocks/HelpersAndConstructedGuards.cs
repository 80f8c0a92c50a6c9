// Helpers and guards count as the acquisitions that they make, also in generic and derived types.
using System;
using System.Diagnostics;
using System.Threading;

namespace HelpersAndConstructedGuards;

public readonly struct Reading : IDisposable
{
    private readonly ReaderWriterLockSlim _rw;

    public Reading(ReaderWriterLockSlim rw) { _rw = rw; _rw.EnterReadLock(); }

    public void Dispose() => _rw.ExitReadLock();
}

public class Table<T>
{
    private readonly ReaderWriterLockSlim _rw = new();

    protected SemaphoreSlim Gate { get; } = new(1, 1);

    public int Count { get { using (new Reading(_rw)) return 0; } }

    public bool IsEmpty()
    {
        using var reading = new Reading(_rw);
        return Count == 0; // expect: GFP203
    }

    public void Add(T row)
    {
        Enter();
        try { Grow(locks: true); } // expect: GFP203
        finally { Leave(); }
    }

    public void Replace(T row)
    {
        Enter();
        try { Grow(locks: false); }
        finally { Leave(); }
    }

    private void Grow(bool locks) => Run(() => Resize(locks));

    private static void Run(Action work) => work();

    private void Resize(bool locks)
    {
        if (!locks) return;
        Enter();
        Leave();
    }

    private void Enter() => Gate.Wait();

    private void Leave() => Gate.Release();
}

public sealed class Names : Table<string>
{
    public void Fill()
    {
        Gate.Wait();
        try { Add(""); } // expect: GFP203
        finally { Gate.Release(); }
    }
}

public sealed class Journal
{
    private readonly object _writer = new(), _pages = new();

    public string LastStep => nameof(Trim);

    public void Write() { lock (_writer) lock (_pages) Trim(); }

    public void Flush()
    {
        Debug.Assert(Monitor.IsEntered(_writer));
        lock (_pages) lock (_writer) { }
    }

    private void Trim() { lock (_pages) lock (_writer) { } }
}
