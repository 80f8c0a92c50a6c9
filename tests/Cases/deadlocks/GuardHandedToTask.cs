// Correct: the task disposes the guard, so the later call only waits its turn.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace GuardHandedToTask;

public sealed class AsyncLock
{
    readonly SemaphoreSlim _s = new(1, 1);
    public async Task<IDisposable> LockAsync() { await _s.WaitAsync(); return new Key(_s); }
    sealed class Key(SemaphoreSlim s) : IDisposable { public void Dispose() => s.Release(); }
}
public class Store
{
    readonly AsyncLock _lock = new();
    public async Task ReadAsync() { using (await _lock.LockAsync()) await Task.Delay(1); }
    public async Task FlushThenReadAsync()
    {
        var key = await _lock.LockAsync();
        _ = Task.Run(async () => { using (key) await Task.Delay(1); });
        await ReadAsync();
    }
}
