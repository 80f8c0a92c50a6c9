using System.Collections.Generic;
using System.Threading;

class LockKeptWhileHeld
{
    private readonly Dictionary<string, Mutex> _claims = new();
    private readonly List<SemaphoreSlim> _held = new();
    private bool _stopping;

    void Claim(string port)
    {
        var claim = new Mutex(false, port);
        if (claim.WaitOne(100))
        {
            _claims[port] = claim;
            return;
        }
        claim.ReleaseMutex(); // expect: GFP104
    }

    void Hold(Dictionary<string, SemaphoreSlim> gates, string key)
    {
        SemaphoreSlim gate = gates[key];
        gate.Wait();
        if (_stopping)
        {
            gate.Release();
            return;
        }
        _held.Add(gate);
    }

    void KeptOnOnePathOnly(string port, bool keep)
    {
        var claim = new Mutex(false, port);
        claim.WaitOne(); // expect: GFP101
        if (keep)
        {
            _claims[port] = claim;
            return;
        }
        if (_stopping)
            return;
        claim.ReleaseMutex();
    }

    void KeptAndThenReleased(string port)
    {
        var claim = new Mutex(false, port);
        claim.WaitOne(); // expect: GFP101
        _claims[port] = claim;
        if (_stopping)
            return;
        claim.ReleaseMutex();
    }
}
