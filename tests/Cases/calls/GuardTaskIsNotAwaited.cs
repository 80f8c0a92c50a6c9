// Faulty: the using disposes the task and not the guard, so the semaphore is never released.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace GuardTaskIsNotAwaited;

public sealed class Store
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private int _count;

    public void Add()
    {
        using (HoldAsync()) // expect: GFP108
            _count++;
    }

    private async Task<IDisposable> HoldAsync()
    {
        await _gate.WaitAsync();
        return new Held(_gate);
    }

    private sealed class Held(SemaphoreSlim gate) : IDisposable
    {
        public void Dispose() => gate.Release();
    }
}
