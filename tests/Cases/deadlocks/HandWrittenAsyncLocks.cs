// The usual hand-written async lock hands its wait to ContinueWith. Each field that keeps one is a lock of its own.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace HandWrittenAsyncLocks;

public sealed class AsyncLock
{
    private readonly SemaphoreSlim _slots;
    private readonly Task<IDisposable> _key;

    public AsyncLock() : this(1) { }

    public AsyncLock(int slots)
    {
        _slots = new SemaphoreSlim(slots, slots);
        _key = Task.FromResult<IDisposable>(new Key(this));
    }

    public Task<IDisposable> LockAsync()
    {
        Task wait = _slots.WaitAsync();
        return wait.IsCompleted ? _key : wait.ContinueWith((_, key) => (IDisposable)key, _key.Result, TaskScheduler.Default);
    }

    private sealed class Key(AsyncLock owner) : IDisposable { public void Dispose() => owner._slots.Release(); }
}

public static class Gates
{
    public static async Task<IDisposable> HoldAsync(this SemaphoreSlim gate, int timeout = Timeout.Infinite)
    {
        if (!await gate.WaitAsync(timeout)) throw new TimeoutException();
        return new Key(gate);
    }

    private sealed class Key(SemaphoreSlim gate) : IDisposable { public void Dispose() => gate.Release(); }
}

public sealed class Index
{
    private readonly AsyncLock _files = new(), _names = new(), _readers = new(4);
    private readonly SemaphoreSlim _gate = new(1, 1);

    public async Task SaveAsync()
    {
        using (await _files.LockAsync())
        using (await _names.LockAsync()) // expect: GFP204
        {
            await ListAsync(); // expect: GFP203
        }
    }

    public async Task RenameAsync()
    {
        using var names = await _names.LockAsync();
        using var files = await _files.LockAsync(); // expect: GFP204
    }

    public async Task ReadTwiceAsync()
    {
        using (await _readers.LockAsync())
        using (await _readers.LockAsync()) { }
    }

    public async Task ThroughExtensionAsync()
    {
        using (await _gate.HoldAsync())
        {
            using (await _gate.HoldAsync(100)) { }
            using (await _gate.HoldAsync()) { } // expect: GFP203
        }
    }

    private async Task ListAsync() { using (await _names.LockAsync()) { } }
}
