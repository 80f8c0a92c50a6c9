// The result of a try tells the caller something only if the method that runs the lambda passes it on.
using System;
using System.Threading;

class Cache
{
    readonly SemaphoreSlim _gate = new(1, 1);

    static T Get<T>(Func<T> get) => get();

    static bool Fails(Func<bool> attempt) => !attempt();

    void PassedOn()
    {
        if (Get(() => _gate.Wait(0)))
            _gate.Release();
    }

    void Inverted()
    {
        if (!Fails(() => _gate.Wait(0)))
            _gate.Release();
    }

    void Skipped(bool empty)
    {
        if (!Get(() => _gate.Wait(0))) // expect: GFP101
            return;
        if (empty)
            return;
        _gate.Release();
    }
}
