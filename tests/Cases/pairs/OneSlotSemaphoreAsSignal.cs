// A semaphore that starts at 1 is a signal too, if another member only releases it and its waiter does not treat it as a lock.
using System;
using System.Collections.Concurrent;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.OneSlotSemaphoreAsSignal;

public sealed class Downloads
{
    private readonly ConcurrentQueue<string> _names = new();
    private readonly SemaphoreSlim _wanted = new(1);

    public void Ask(string name)
    {
        _names.Enqueue(name);
        _wanted.Release();
    }

    public async Task PumpAsync(Action<string> download)
    {
        while (true)
        {
            await _wanted.WaitAsync(30_000);
            if (_names.TryDequeue(out string? name))
                download(name);
            if (!_names.IsEmpty)
                _wanted.Release();
        }
    }
}

public sealed class Starter
{
    private readonly SemaphoreSlim _started = new(1, 1);

    public void Start(Thread worker)
    {
        _started.Wait();
        worker.Start();
        _started.Wait();
        _started.Release();
    }

    public void Run() => _started.Release();
}
