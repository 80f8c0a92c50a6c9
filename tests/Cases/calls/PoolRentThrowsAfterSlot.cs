// Faulty: if connect throws, the slot is lost.
using System;
using System.IO;
using System.Threading;
using System.Threading.Tasks;

namespace PoolRentThrowsAfterSlot;

public class Pool(Func<Task<Stream>> connect)
{
    readonly SemaphoreSlim _slots = new(10, 10);
    public async Task<Stream> RentAsync(CancellationToken ct)
    {
        await _slots.WaitAsync(ct); // expect: GFP102
        return await connect();
    }
    public void Return(Stream s) { s.Dispose(); _slots.Release(); }
}
