namespace GfpScopes.Runtime.Tests;

internal static class Probe
{
    /// <summary>What an allocation with the full mask may do here and now.</summary>
    public static Gfp Allowed => Memalloc.Apply(Gfp.Kernel);

    /// <summary>Runs on a new thread, which inherits the async flow but nothing of the calling thread.</summary>
    public static T OnNewThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .GetAwaiter().GetResult();

    /// <summary>Starts work in the current flow that looks at its mask only when the result is asked for.</summary>
    public static Func<Task<Gfp>> StartChild()
    {
        var go = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<Gfp> child = Task.Run(async () =>
        {
            await go.Task;
            return Allowed;
        });
        return () =>
        {
            go.SetResult();
            return child;
        };
    }
}
