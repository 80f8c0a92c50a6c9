// Faulty: the semaphore has one slot, and Put waits for it again through Save.
using System.Threading;

namespace LazySemaphoreIsTakenAgain;

public sealed class Store
{
    private SemaphoreSlim _gate;

    private SemaphoreSlim Gate => _gate ??= new SemaphoreSlim(1, 1);

    public void Put()
    {
        Gate.Wait();
        try
        {
            Save(); // expect: GFP203
        }
        finally
        {
            Gate.Release();
        }
    }

    private void Save()
    {
        Gate.Wait();
        Gate.Release();
    }
}
