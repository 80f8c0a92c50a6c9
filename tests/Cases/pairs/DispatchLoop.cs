using System;
using System.Threading;
using System.Threading.Tasks;

class SlotGoesWithTheJob(Func<Task<Action>> fetch)
{
    private readonly SemaphoreSlim _slots = new(4);

    async Task DispatchAsync()
    {
        while (true)
        {
            await _slots.WaitAsync();
            Action job = await fetch();
            if (job is null)
                _slots.Release();
            else
                _ = Task.Run(() => Work(job));
        }
    }

    void Work(Action job)
    {
        try { job(); }
        finally { _slots.Release(); }
    }
}

class SlotIsLostWithNoJob(Func<Task<Action>> fetch)
{
    private readonly SemaphoreSlim _slots = new(4);

    async Task DispatchAsync()
    {
        while (true)
        {
            await _slots.WaitAsync(); // expect: GFP101
            Action job = await fetch();
            if (job is null)
                continue;
            job();
            _slots.Release();
        }
    }
}
