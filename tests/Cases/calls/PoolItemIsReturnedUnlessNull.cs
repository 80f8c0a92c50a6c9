// Correct: the local is null only if the rent threw.
using System;
using System.Collections.Concurrent;
using System.IO;
using System.Threading;
using System.Threading.Tasks;

namespace PoolItemIsReturnedUnlessNull;

public sealed class Pool
{
    private readonly SemaphoreSlim _slots = new(4, 4);
    private readonly ConcurrentBag<byte[]> _free = [];

    public async Task<byte[]> RentAsync()
    {
        await _slots.WaitAsync();
        return _free.TryTake(out var buffer) ? buffer : new byte[64];
    }

    public void Return(byte[] buffer)
    {
        _free.Add(buffer);
        _slots.Release();
    }
}

public sealed class Reader(Pool pool)
{
    public async Task SkipAsync(Stream source)
    {
        byte[] buffer = null;
        try
        {
            buffer = await pool.RentAsync();
            await source.ReadExactlyAsync(buffer);
        }
        finally
        {
            if (buffer is not null)
                pool.Return(buffer);
        }

        await source.FlushAsync();
    }
}
