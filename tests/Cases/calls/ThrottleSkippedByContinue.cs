// Faulty: the continue loses a slot, as it skips the worker that would release it.
using System;
using System.IO;
using System.Threading;
using System.Threading.Tasks;

namespace ThrottleSkippedByContinue;

public class Cleaner
{
    readonly SemaphoreSlim _slots = new(8);
    public async Task RunAsync(string[] paths, CancellationToken ct)
    {
        foreach (var path in paths)
        {
            await _slots.WaitAsync(ct); // expect: GFP101
            if (path.Length == 0)
                continue;
            _ = Task.Run(() => { try { File.Delete(path); } finally { _slots.Release(); } });
        }
    }
}
