namespace GfpScopes.Buffers.Tests;

internal static class Threads
{
    /// <summary>Only turns a hang into a failure. No passing test waits this long.</summary>
    public static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(2);

    /// <summary>Runs on a thread of its own, outside the caller's async flow.</summary>
    public static Task<T> Start<T>(Func<T> work)
    {
        using (ExecutionContext.SuppressFlow())
            return Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(HangLimit);
    }

    public static T Run<T>(Func<T> work) => Start(work).GetAwaiter().GetResult();

    /// <summary>Waits for what no task announces, such as the work of background reclaim.</summary>
    public static async Task Until(Func<bool> condition)
    {
        using var hang = new CancellationTokenSource(HangLimit);
        while (!condition())
            await Task.Delay(2, hang.Token);
    }

    public static Task<T> OrHang<T>(this ValueTask<T> task) => task.AsTask().WaitAsync(HangLimit);

    public static Task OrHang(this Task task) => task.WaitAsync(HangLimit);
}
