using System;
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
