// Faulty: the semaphore has one slot, and Put waits for it again through Save.
using System.Threading;

namespace SemaphoreFromFactoryIsTakenAgain;

public sealed class Store
{
    private readonly SemaphoreSlim _gate = NewGate();

    public void Put()
    {
        _gate.Wait();
        try
        {
            Save(); // expect: GFP203
        }
        finally
        {
            _gate.Release();
        }
    }

    private void Save()
    {
        _gate.Wait();
        _gate.Release();
    }

    private static SemaphoreSlim NewGate() => new(1, 1);
}
