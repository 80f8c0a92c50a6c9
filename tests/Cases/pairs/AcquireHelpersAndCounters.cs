// Methods that exist to take a lock, and semaphores that count items instead of guarding them.
using System;
using System.Collections.Concurrent;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.AcquireHelpersAndCounters;

public sealed class Turnstile
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private bool _busy;

    public async Task RunAsync(Func<Task> work)
    {
        await TakeWhenIdleAsync();
        try { await work(); }
        finally { _gate.Release(); }
    }

    // It releases only to try again, so every return holds the semaphore.
    private async Task TakeWhenIdleAsync()
    {
        while (true)
        {
            await _gate.WaitAsync();
            if (!_busy)
                return;
            _gate.Release();
            await Task.Delay(10);
        }
    }

    public async Task DrainAsync(ConcurrentQueue<Action> jobs)
    {
        while (!_busy)
        {
            await _gate.WaitAsync(); // expect: GFP101
            if (!jobs.TryDequeue(out Action? job))
                continue;
            try { job(); }
            finally { _gate.Release(); }
        }
    }
}

public sealed class Spares(Semaphore available)
{
    private readonly Semaphore _available = available;
    private readonly ConcurrentStack<IDisposable> _spares = new();

    public void Put(IDisposable spare)
    {
        _spares.Push(spare);
        _available.Release();
    }

    public void Trim()
    {
        if (_available.WaitOne(0))
        {
            if (_spares.TryPop(out IDisposable? spare))
                spare.Dispose();
            else
                _available.Release();
        }
    }
}

public interface IHost { SemaphoreSlim Gate { get; } }

public static class Guest
{
    // Reading the property again is part of the release, so the catch adds no path that keeps the semaphore.
    public static void Visit(IHost host)
    {
        host.Gate.Wait();
        try { host.Gate.Release(); }
        catch (ObjectDisposedException) { }
    }
}
