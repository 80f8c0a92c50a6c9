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
}
