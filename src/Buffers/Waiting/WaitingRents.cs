using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers.Waiting;

/// <summary>The slow path of <c>RentAsync</c>: joins the line, and reclaims until its bytes are granted.</summary>
internal sealed class WaitingRents(
    string pool,
    Budget budget,
    ShrinkerRunner runner,
    PoolMetrics metrics,
    BackgroundReclaimer? background,
    WaitLimit restrictedLimit,
    CancellationToken disposal)
{
    // Nothing tells the pool that a rented buffer has become evictable, so the waiter at the front keeps asking.
    private const int FirstRetryMilliseconds = 2;
    private const int LongestRetryMilliseconds = 256;

    // How long a rent that has its bytes still waits for the shrinker call that it began.
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(1);

    /// <summary>Returns true with the bytes charged; or false if cancelled, out of time or the pool is disposed.</summary>
    public async Task<bool> TryTakeAsync(Waiter waiter, CancellationToken token)
    {
        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(token, disposal);
            using CancellationTokenRegistration withdrawal = stop.Token.Register(() => budget.Withdraw(waiter));
            ShrinkerCall? writeBack = waiter.IsRestricted ? background?.PendingWriteBack : null;
            if (waiter.IsRestricted)
                stop.CancelAfter(restrictedLimit.For(behindWriteBack: writeBack is not null));

            // In line before any reclaim, so that later rents cannot get ahead of this one.
            budget.Enqueue(waiter);
            if (!waiter.HasLeft)
                await WaitAsync(waiter, stop.Token).ConfigureAwait(false);

            if (writeBack is { IsUnanswered: false } && waiter.IsGranted)
                restrictedLimit.NoteServed();
            else if (writeBack is { IsUnanswered: true } && !waiter.IsGranted && !token.IsCancellationRequested)
                restrictedLimit.NoteStall();
            return waiter.IsGranted;
        }
        catch
        {
            budget.Withdraw(waiter);
            if (waiter.IsGranted)
                budget.Give(waiter.Bytes, Stripes.Current);
            throw;
        }
    }

    private async Task WaitAsync(Waiter waiter, CancellationToken stop)
    {
        metrics.ReclaimStarted(waiter.Applied);
        for (int retry = FirstRetryMilliseconds; !waiter.HasLeft; retry = Math.Min(2 * retry, LongestRetryMilliseconds))
        {
            bool wasAtFront = waiter.IsAtFront;
            if (wasAtFront)
                background?.Wake(waiter.Bytes);

            // A shrinker that hangs, or ignores its token, must not keep the rent with it.
            Task reclaim = ReclaimAsync(waiter, stop);
            await Task.WhenAny(reclaim, waiter.Left).ConfigureAwait(false);
            if (!reclaim.IsCompleted && waiter.IsGranted)
                await Task.WhenAny(reclaim, Task.Delay(s_grace, stop)).ConfigureAwait(false);
            if (reclaim.IsCompleted)
                await reclaim.ConfigureAwait(false);

            if (!waiter.HasLeft)
            {
                Task again = wasAtFront ? Task.Delay(retry, CancellationToken.None) : waiter.ReachedFront;
                await Task.WhenAny(waiter.Left, again).ConfigureAwait(false);
            }
        }
    }

    private async Task ReclaimAsync(Waiter waiter, CancellationToken stop)
    {
        try
        {
            await runner.RunPassAsync(waiter, stop).ConfigureAwait(false);
        }
        finally
        {
            waiter.EndReclaim();
        }

        if (waiter.UnseenRecursion is { } recursion)
            throw recursion.ToDeadlock(pool, waiter.Applied);
    }
}
