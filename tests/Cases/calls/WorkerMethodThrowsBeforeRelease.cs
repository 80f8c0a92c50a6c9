// Faulty: each fetch that fails loses a slot, as the worker method releases it only at its end.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace WorkerMethodThrowsBeforeRelease;

public class Crawler(Func<string, Task> fetch)
{
    readonly SemaphoreSlim _slots = new(4);
    public async Task RunAsync(string[] urls)
    {
        var running = new List<Task>();
        foreach (var url in urls)
        {
            await _slots.WaitAsync(); // expect: GFP102
            running.Add(FetchAsync(url));
        }
        await Task.WhenAll(running);
    }
    async Task FetchAsync(string url) { await fetch(url); _slots.Release(); }
}
