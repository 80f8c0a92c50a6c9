// A rent in a task counts only if somebody waits for the task under the lock.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.FatesOfTasks;

public static class Tasks
{
    public static void Forget(this Task task) { }
    public static void RunSync(Task task) => task.GetAwaiter().GetResult();
}

public sealed class Journal(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly SemaphoreSlim _tail = new(1, 1);
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();
    private readonly List<Task> _pending = [];

    private async Task Segment(int id) { await Task.Delay(id); pool.Rent(id); }
    private async Task Outer() => await Segment(1);
    private async void Kick() { await Task.Delay(1); pool.Rent(1); }
    private Task Start() => Segment(1);
    private Task Offload() { return Task.Run(() => pool.Rent(1)); }
    private async Task<T> Under<T>(Func<Task<T>> work) { await _tail.WaitAsync(); try { return await work(); } finally { _tail.Release(); } }

    public void Tracked() { lock (_sync) _pending.Add(Segment(1)); }
    public void TrackedRun() { lock (_sync) _pending.Add(Task.Run(() => pool.Rent(1))); }
    public void Continued() { lock (_sync) _ = Segment(1).ContinueWith(done => { }); }
    public void Forgotten() { lock (_sync) Segment(1).Forget(); }
    public void AsyncVoid() { lock (_sync) Kick(); }
    public void DroppedOuter() { lock (_sync) _ = Outer(); }
    public void DroppedStart() { lock (_sync) _ = Start(); }
    public void DroppedOffload() { lock (_sync) _ = Offload(); }
    public Task Returned() { lock (_sync) return Offload(); }
    public void BlockedOnStart() { lock (_sync) Start().Wait(); } // expect: GFP201
    public void BlockedOnOffload() { lock (_sync) Offload().Wait(); } // expect: GFP201
    public void BlockedByHelper() { lock (_sync) Tasks.RunSync(Outer()); } // expect: GFP201
    public void BlockedOnAll(int[] ids) { lock (_sync) Task.WhenAll(ids.Select(Segment)).Wait(); } // expect: GFP201
    public void BlockedOnEach(int[] ids) { lock (_sync) Parallel.ForEachAsync(ids, async (id, _) => await Segment(id)).Wait(); } // expect: GFP201
    public void ThreadScopeMissesWorkers() { lock (_sync) using (Memalloc.NoFs()) Parallel.For(0, 4, id => pool.Rent(id)); } // expect: GFP201
    public void FlowScopeReachesWorkers() { lock (_sync) using (Memalloc.FlowNoFs()) Parallel.For(0, 4, id => pool.Rent(id)); }
    public Task<int> HelperWaits() => Under(async () => { await Segment(1); return 1; }); // expect: GFP201

    public async Task Gathered(int[] ids)
    {
        await _tail.WaitAsync();
        try
        {
            List<Task> tasks = [];
            foreach (int id in ids)
                tasks.Add(Segment(id)); // expect: GFP201
            await Task.WhenAll(tasks);
            await pool.RentAsync(1); // expect: GFP201
            await pool.RentAsync(1, Gfp.NoFs); // expect: GFP003
        }
        finally { _tail.Release(); }
    }

    public void CallerHasThreadScope() { using (Memalloc.NoFs()) AroundAwait().Wait(); }

    private async Task AroundAwait()
    {
        lock (_sync) pool.Rent(1);
        await Task.Yield();
        lock (_sync) pool.Rent(1); // expect: GFP201
    }
}
