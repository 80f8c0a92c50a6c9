// Correct: the slots come back after a time, whether or not the call succeeds.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace RateLimitersKeepTheirSlots;

public sealed class BySleeper
{
    private readonly SemaphoreSlim _slots = new(10, 10);

    public async Task CallAsync(Func<Task> call)
    {
        await _slots.WaitAsync();
        try { await call(); }
        finally { _ = ReleaseLaterAsync(); }
    }

    private async Task ReleaseLaterAsync()
    {
        await Task.Delay(1000);
        _slots.Release();
    }
}

public sealed class ByTimer
{
    private readonly SemaphoreSlim _slots = new(10, 10);

    public ByTimer() => Refills = new(_ => { if (_slots.CurrentCount < 10) _slots.Release(); }, null, 100, 100);

    public Timer Refills { get; }

    public async Task CallAsync(Func<Task> call)
    {
        await _slots.WaitAsync();
        await call();
    }
}
