// Each method leaves a lock to other code, or closes what other code opened, on purpose.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;

namespace HandOversThatAreMeant;

public sealed class Slot
{
    public readonly SemaphoreSlim Gate = new(1, 1);
    public bool IsLive;
}

public sealed class Slots(Func<Slot> next)
{
    private readonly SemaphoreSlim _room = new(4, 4);

    public Slot TakeLocked()
    {
        while (true)
        {
            Slot slot = next();
            slot.Gate.Wait();
            if (slot.IsLive)
                return slot;
            slot.Gate.Release();
        }
    }

    public Slot Refresh()
    {
        Slot slot = next();
        slot.Gate.Wait(); // expect: GFP101
        if (slot.IsLive)
            return slot;
        slot.IsLive = true;
        slot.Gate.Release();
        return slot;
    }

    public Slot TakeIfLive(Slot slot)
    {
        Monitor.Enter(slot);
        bool mustExit = true;
        try
        {
            if (slot.IsLive)
            {
                mustExit = false;
                return slot;
            }

            return null;
        }
        finally
        {
            if (mustExit)
                Monitor.Exit(slot);
        }
    }

    public void Give(Slot slot) => Monitor.Exit(slot);

    public static async Task RunAll(Action[] jobs, bool skip)
    {
        var throttle = new SemaphoreSlim(4);
        var running = new List<Task>();
        foreach (Action job in jobs)
        {
            await throttle.WaitAsync();
            if (!skip)
                running.Add(Task.Run(() => { try { job(); } finally { throttle.Release(); } }));
        }

        await Task.WhenAll(running);
    }

    public async Task SurviveAllButFatal(Func<Task> work)
    {
        await _room.WaitAsync();
        try
        {
            await work();
        }
        catch (Exception error) when (!IsFatal(error))
        {
        }

        _room.Release();
    }

    public async Task PassCancellationOn(Func<Task> work)
    {
        await _room.WaitAsync(); // expect: GFP102
        try
        {
            await work();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
        }

        _room.Release();
    }

    private static bool IsFatal(Exception error) => error is OutOfMemoryException;
}

public abstract class Layers
{
    [Saves("layer", "nested lenient")] protected abstract void Save();

    [Restores("layer")] protected abstract void Restore();

    public void PushMask() => Save();

    public void PopMask()
    {
        Save();
        Restore();
        Restore();
    }
}

public sealed class Poller
{
    private readonly object _sync = new();
    private int _ready;

    public void Await(object other, bool takes)
    {
        MayTake(other, takes);
        lock (_sync)
        {
            while (_ready < 5)
            {
                Monitor.Exit(_sync);
                Thread.Sleep(100);
                Monitor.Enter(_sync);
            }
        }
    }

    private void MayTake(object other, bool takes)
    {
        if (takes == _ready > 0)
            Monitor.Enter(other);
    }
}
