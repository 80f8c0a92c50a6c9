// Faulty: a monitor is held across await, by a guard that is made before its lock is taken.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace GuardMadeBeforeItsLock;

public readonly struct TimedLock : IDisposable
{
    readonly object _target;
    TimedLock(object target) { _target = target; }
    public static TimedLock Lock(object target, TimeSpan timeout)
    {
        var guard = new TimedLock(target);
        if (!Monitor.TryEnter(target, timeout)) throw new TimeoutException();
        return guard;
    }
    public void Dispose() => Monitor.Exit(_target);
}
public class User
{
    readonly object _gate = new();
    public async Task RunAsync()
    {
        using (TimedLock.Lock(_gate, TimeSpan.FromSeconds(1)))
            await Task.Delay(1); // expect: GFP106
    }
}
