// Correct: the callee locks only when it is given no guard, and the caller passes its own.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace HeldGuardPassedAsProof;

public sealed class AsyncLock
{
    readonly SemaphoreSlim _s = new(1, 1);
    public async Task<IDisposable> LockAsync() { await _s.WaitAsync(); return new Key(_s); }
    sealed class Key(SemaphoreSlim s) : IDisposable { public void Dispose() => s.Release(); }
}
public class Store
{
    readonly AsyncLock _lock = new();
    public async Task SaveAsync(IDisposable held = null)
    {
        using var key = held is null ? await _lock.LockAsync() : null;
        await Task.Delay(1);
    }
    public async Task EditAsync()
    {
        using var key = await _lock.LockAsync();
        await SaveAsync(key);
    }
}
