// Faulty: when the queue is full, false is returned with the semaphore held, so no caller releases it.
using System.Threading;

namespace FalseReturnedWithAndWithoutSemaphore;

public sealed class Uploads
{
    private readonly SemaphoreSlim _gate = new(1, 1);

    public bool IsFull { get; set; }

    public bool TryBegin()
    {
        if (!_gate.Wait(0)) // expect: GFP101
            return false;
        if (IsFull)
            return false;
        return true;
    }

    public void End() => _gate.Release();
}
