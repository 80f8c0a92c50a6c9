// Faulty: WriteAsync takes _writes and releases _reads, so nothing ever releases _writes.
using System.Threading;
using System.Threading.Tasks;

namespace FinallyReleasesOtherSemaphore;

public sealed class Link
{
    private readonly SemaphoreSlim _reads = new(1, 1);
    private readonly SemaphoreSlim _writes = new(1, 1);
    private int _count;

    public async Task ReadAsync()
    {
        await _reads.WaitAsync();
        try
        {
            _count--;
        }
        finally
        {
            _reads.Release();
        }
    }

    public async Task WriteAsync()
    {
        await _writes.WaitAsync(); // expect: GFP101
        try
        {
            _count++;
        }
        finally
        {
            _reads.Release();
        }
    }
}
