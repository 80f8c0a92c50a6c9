using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Await it to go on in the thread pool. <see cref="Task.Yield"/> would post to a context that may be blocked.</summary>
internal readonly struct ThreadPoolHop : INotifyCompletion
{
    public bool IsCompleted => false;

    public ThreadPoolHop GetAwaiter() => this;

    // An async method brings its own flow. The work can be queued twice, but the method must resume only once.
    public void OnCompleted(Action continuation) =>
        Uninterruptible.Queue(
            static state => Interlocked.Exchange(ref ((StrongBox<Action?>)state!).Value, null)?.Invoke(),
            new StrongBox<Action?>(continuation));

    public void GetResult()
    {
    }
}
