// Hangs: await foreach runs an iterator that takes the held lock.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Threading;
using System.Threading.Tasks;

namespace AsyncIteratorEnumeratedUnderLock;

public class Log
{
    readonly SemaphoreSlim _gate = new(1, 1);
    public async IAsyncEnumerable<int> ReadAsync() { await _gate.WaitAsync(); try { yield return 1; } finally { _gate.Release(); } }
    public async Task CompactAsync()
    {
        await _gate.WaitAsync();
        try
        {
            await foreach (var entry in ReadAsync()) // expect: GFP203
                Trace.WriteLine(entry);
        }
        finally { _gate.Release(); }
    }
}
