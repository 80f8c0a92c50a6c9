using System;
using System.Globalization;
using System.Threading;

class OptionalLockTriedInCondition(Action work)
{
    private SemaphoreSlim? _limit = new(1, 1);
    private bool _loaded;

    void Coalesced()
    {
        if (_limit?.Wait(0) ?? true)
        {
            try { work(); }
            finally { _limit?.Release(); }
        }
    }

    void Compared()
    {
        if (_limit?.Wait(0) == true)
        {
            try { work(); }
            finally { _limit?.Release(); }
        }
    }

    void ShortCircuit()
    {
        if (_limit == null || _limit.Wait(0))
        {
            try { work(); }
            finally { if (_limit != null) _limit.Release(); }
        }
    }

    void CheckedAgain(SemaphoreSlim gate)
    {
        if (!_loaded && gate.Wait(0)) // expect: GFP101
        {
            if (_loaded)
                return;
            _loaded = true;
            gate.Release();
        }
    }

    void JudgedByDynamicCall(SemaphoreSlim gate, dynamic check)
    {
        bool taken = gate.Wait(0);
        check.That(taken);
        gate.Release();
    }
}

class FlagSetTooLate(Func<CultureInfo> choose, Action<Exception> report)
{
    void Run()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        bool changed = false;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture; // expect: GFP102
            choose();
            changed = true;
        }
        catch (Exception error) { report(error); }
        finally { if (changed) CultureInfo.CurrentCulture = before; }
    }
}

class HarmlessBetweenHalves
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private readonly AsyncLocal<int> _depth = new();

    void Run(Action<TimeSpan> work)
    {
        _turn.Wait();
        _depth.Value++;
        TimeSpan limit = TimeSpan.FromSeconds(5);
        try { work(limit); }
        finally { _depth.Value--; _turn.Release(); }
    }
}
