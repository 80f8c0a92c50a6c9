using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers.Checking;

/// <summary>Finds a reclaim deadlock without memory pressure: the renter waits while a probe calls its shrinkers.</summary>
internal sealed class DeadlockCheck(
    string pool, Budget budget, ShrinkerRegistry shrinkers, Func<ShrinkerFailedEventArgs, bool> tryAnnounce, TimeSpan limit)
{
    /// <summary>The time that the environment asks for, or null if it does not turn the check on.</summary>
    public static TimeSpan? LimitFromEnvironment =>
        Environment.GetEnvironmentVariable("GFPSCOPES_CHECK_RECLAIM") == "1" ? TimeSpan.FromSeconds(5) : null;

    public void Run(Gfp applied)
    {
        using Probe? probe = Start(applied, withAsync: false);
        if (probe is null)
            return;

        while (!probe.Done.Wait(TimeLeft(probe, applied)))
        {
        }

        Judge(probe, applied);
    }

    public async Task RunAsync(Gfp applied, CancellationToken token)
    {
        using Probe? probe = Start(applied, withAsync: true);
        if (probe is null)
            return;

        using var timers = CancellationTokenSource.CreateLinkedTokenSource(token);
        while (!probe.Done.IsCompleted)
        {
            token.ThrowIfCancellationRequested();
            await Task.WhenAny(probe.Done, Task.Delay(TimeLeft(probe, applied), timers.Token)).ConfigureAwait(false);
        }

        timers.Cancel();
        Judge(probe, applied);
    }

    private Probe? Start(Gfp applied, bool withAsync)
    {
        ShrinkerRegistration[] permitted =
            [.. shrinkers.CheapestFirst.Where(shrinker => shrinker.MayRunUnder(applied) && (withAsync || !shrinker.IsAsync))];
        return permitted.Length == 0 ? null : new Probe(budget, permitted, applied);
    }

    // Each call gets the whole time, so that many quick shrinkers, or a thread that is slow to start, raise no alarm.
    private TimeSpan TimeLeft(Probe probe, Gfp applied)
    {
        if (probe.CurrentCall is not { } call)
            return limit;

        TimeSpan left = limit - call.Clock.Elapsed;
        return left > TimeSpan.Zero
            ? left
            : throw new ReclaimDeadlockException(
                pool, call.Shrinker, $"did not answer within {limit.TotalMilliseconds:0} ms", applied, inner: null);
    }

    // A shrinker that throws on a lock's timeout has blocked as surely as one that hangs.
    private void Judge(Probe probe, Gfp applied)
    {
        foreach ((string name, ShrinkerFailedEventArgs failure) in probe.Failures)
        {
            var named = new ShrinkerFailure(name, failure.Exception);
            if (named.IsCausedBy<TimeoutException>() || named.IsCausedBy<LockRecursionException>())
                throw named.ToDeadlock(pool, applied);

            // As in real reclaim, a handler's rents start neither reclaim nor another check.
            using var call = new ShrinkerCall(budget, applied);
            tryAnnounce(failure);
        }
    }
}
