// Correct: Cache<string>.Gate and Cache<int>.Gate are two objects.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace StaticOfTwoInstantiations;

public static class Cache<T>
{
    static readonly SemaphoreSlim Gate = new(1, 1);
    public static async Task<T> GetAsync(Func<Task<T>> load)
    {
        await Gate.WaitAsync();
        try { return await load(); } finally { Gate.Release(); }
    }
}
public class Names
{
    Task<int> IdAsync() => Cache<int>.GetAsync(() => Task.FromResult(1));
    public Task<string> NameAsync() => Cache<string>.GetAsync(async () => "n" + await IdAsync());
}
