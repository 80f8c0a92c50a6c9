// A long method that only waits is still a helper where the semaphore is a lock, or is its caller's.
using System;
using System.Threading;

namespace LongMethodsAroundSemaphores;

public sealed class Meter
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private int _a, _b, _c, _d, _e, _f, _g, _h, _i;

    public int Total => _a + _b + _c + _d + _e + _f + _g + _h + _i;

    public void OnItsOwn(bool skip)
    {
        Take(); // expect: GFP101
        if (skip)
            return;
        _gate.Release();
    }

    public void OnTheCallers(SemaphoreSlim gate, bool skip)
    {
        Take(gate); // expect: GFP101
        if (skip)
            return;
        gate.Release();
    }

    private void Take()
    {
        _a++; _b++; _c++; _d++; _e++; _f++; _g++; _h++; _i++;
        _gate.Wait();
    }

    private void Take(SemaphoreSlim gate)
    {
        _a++; _b++; _c++; _d++; _e++; _f++; _g++; _h++; _i++;
        gate.Wait();
    }
}
