// Correct: each type has two orders, and no two threads can be stuck in them.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace BothOrdersThatCannotMeet;

public sealed class AlreadyHeld
{
    private readonly object _a = new(), _b = new();

    public void Outer() { lock (_a) { Inner(); lock (_b) lock (_a) { } } }

    private void Inner() { lock (_b) lock (_a) { } }
}

public sealed class OnlyReaders
{
    private readonly ReaderWriterLockSlim _rw = new();
    private readonly object _sync = new();

    public void First() { _rw.EnterReadLock(); try { lock (_sync) { } } finally { _rw.ExitReadLock(); } }

    public void Second() { lock (_sync) { _rw.EnterReadLock(); _rw.ExitReadLock(); } }
}

public sealed class LeftToRun
{
    private readonly object _a = new(), _b = new();

    public void First() { lock (_a) lock (_b) { } }

    public void Second()
    {
        lock (_b)
        {
            _ = Task.Run(TakeA);
            ThreadPool.QueueUserWorkItem(_ => TakeA());
            Later();
        }
    }

    private void TakeA() { lock (_a) { } }

    private async void Later() { await Task.Yield(); TakeA(); }
}

public sealed class ReleasedFirst
{
    private readonly object _a = new(), _b = new();

    public void First() { lock (_a) lock (_b) { } }

    public void Second()
    {
        Monitor.Enter(_b);
        Monitor.Exit(_b);
        lock (_a) { }
    }
}

public sealed class GateOfRunner
{
    private readonly object _gate = new(), _a = new(), _b = new();

    public void First() => Gated(() => { lock (_a) lock (_b) { } });

    public void Second() { lock (_gate) lock (_b) lock (_a) { } }

    private void Gated(Action work) { lock (_gate) work(); }
}

public sealed class ManySlots
{
    private readonly SemaphoreSlim _slots = new(8);
    private readonly object _sync = new();

    public void First() { _slots.Wait(); try { lock (_sync) { } } finally { _slots.Release(); } }

    public void Second() { lock (_sync) { _slots.Wait(); _slots.Release(); } }
}

public sealed class Bag
{
    private readonly object _sync = new();

    public void Add() { lock (_sync) { } }

    public void Visit(Action visitor) { lock (_sync) visitor(); }
}

public sealed class TwoBags
{
    private readonly Bag _seen = new(), _open = new();
    private readonly object _sync = new();

    public void Note() { lock (_sync) { _seen.Add(); new Bag().Add(); var fresh = new Bag(); fresh.Add(); } }

    public void Walk() => _open.Visit(() => { lock (_sync) { } });
}
