// Correct: the slots come back after a time whether or not the call succeeds, and a plain sleep cannot fail.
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

public sealed class ByCaller(int size)
{
    private readonly SemaphoreSlim _slots = new(size, size);

    public async Task StartAsync(TimeSpan pause)
    {
        await _slots.WaitAsync();
        await Task.Delay(pause);
    }

    public void Done() => _slots.Release();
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
