// Faulty: when the queue is full, false is returned with the semaphore held, and the only caller returns without releasing it.
using System.Threading;
using System.Threading.Tasks;

namespace PrivateTryBeginLeaksOnFalse;

public sealed class Uploads
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private int _count;

    public async Task AddAsync()
    {
        if (!await TryBeginAsync())
            return;
        try
        {
            _count++;
        }
        finally
        {
            _gate.Release();
        }
    }

    private async Task<bool> TryBeginAsync()
    {
        if (!await _gate.WaitAsync(0)) // expect: GFP101
            return false;
        if (_count > 3)
            return false;
        return true;
    }
}
