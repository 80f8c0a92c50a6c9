// Semaphore waits and releases as services spell them, right and wrong.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.SemaphoreShapes;

public sealed class Service(Func<Task> work, Action step)
{
    private readonly SemaphoreSlim _gate = new(1, 1), _slots = new(2, 2);

    public async Task CancellableWaitInsideTry(CancellationToken cancel)
    {
        try { await _gate.WaitAsync(cancel).ConfigureAwait(false); await work(); }
        finally { _gate.Release(); } // expect: GFP104
    }

    public async Task WaitInsideTryWithFlag(CancellationToken cancel)
    {
        bool taken = false;
        try { await _gate.WaitAsync(cancel); taken = true; await work(); }
        finally { if (taken) _gate.Release(); }
    }

    public async Task TimedWaitInFlag()
    {
        bool taken = false;
        try
        {
            taken = await _gate.WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(false);
            if (!taken) throw new TimeoutException();
            await work();
        }
        finally { if (taken) _gate.Release(); }
    }

    public async Task TaskAwaitedLater()
    {
        Task wait = _gate.WaitAsync();
        await wait;
        try { await work(); }
        finally { _gate.Release(); }
    }

    public async Task TimedTaskAwaitedLater()
    {
        Task<bool> wait = _gate.WaitAsync(100);
        if (!await wait) return;
        try { await work(); }
        finally { _gate.Release(); }
    }

    public void BlockedOnTask()
    {
        if (!_gate.WaitAsync(100).GetAwaiter().GetResult()) return;
        try { step(); }
        finally { _gate.Release(); }
    }

    public async Task SyncOrAsync(bool async, CancellationToken cancel)
    {
        if (async) await _gate.WaitAsync(cancel);
        else _gate.Wait(cancel);
        try { await work(); }
        finally { _gate.Release(); }
    }

    public async Task CancellationCaught(CancellationToken cancel)
    {
        try { await _gate.WaitAsync(cancel); }
        catch (OperationCanceledException) { return; }
        try { await work(); }
        finally { _gate.Release(); }
    }

    public async Task CancellationSwallowed(CancellationToken cancel)
    {
        try { await _gate.WaitAsync(cancel); }
        catch (OperationCanceledException) { }
        try { await work(); }
        finally { _gate.Release(); } // expect: GFP104
    }

    public void InfiniteTimeout()
    {
        _gate.Wait(Timeout.InfiniteTimeSpan);
        try { step(); }
        finally { _gate.Release(); }
    }

    public async Task TokenThatCannotCancel()
    {
        try { await _gate.WaitAsync(CancellationToken.None); await work(); }
        finally { _gate.Release(); }
    }

    public async Task Throttled(int count)
    {
        for (int i = 0; i < count; i++)
        {
            await _gate.WaitAsync();
            _ = Task.Run(async () => { try { await work(); } finally { _gate.Release(); } });
        }
    }

    public async Task ReleasedInCatchAndFinally()
    {
        await _gate.WaitAsync();
        try { await work(); }
        catch { _gate.Release(); throw; }
        finally { _gate.Release(); } // expect: GFP104
    }

    public void Optional(SemaphoreSlim? gate)
    {
        gate?.Wait();
        try { step(); }
        finally { gate?.Release(); }
    }

    public async Task OptionalAsync(SemaphoreSlim? gate)
    {
        if (gate != null) await gate.WaitAsync();
        try { await work(); }
        finally { gate?.Release(); }
    }

    public void Counted()
    {
        _slots.Wait();
        _slots.Wait();
        try { step(); }
        finally { _slots.Release(2); }
    }

    public void ReleaseGuardedByCount()
    {
        _gate.Wait();
        try { step(); }
        finally { if (_gate.CurrentCount == 0) _gate.Release(); }
    }
}
