// Looking the semaphore up again is part of its release.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.ReceiverIsAnIndexer;

public static class Keyed
{
    public static async Task Run(Dictionary<int, SemaphoreSlim> gates, int key, Func<Task> work)
    {
        await gates[key].WaitAsync();
        try { await work(); }
        finally { gates[key].Release(); }
    }
}
