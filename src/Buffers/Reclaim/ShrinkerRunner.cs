using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Calls a pool's shrinkers for a demand, cheapest first and with no lock held, and measures what they free.</summary>
/// <remarks>
/// A shrinker is called until it runs dry, so that one that frees in small batches is not passed over for a dearer one.
/// Progress is what the pool sees come back. What a shrinker says it freed only reaches the metrics.
/// </remarks>
internal sealed class ShrinkerRunner(
    Budget budget, ShrinkerRegistry shrinkers, PoolMetrics metrics, Func<ShrinkerFailedEventArgs, bool> tryAnnounce)
{
    private int _activeReclaims;
    private long _freedByShrinkers;
    private long _rivalRents;

    public RunningCalls Running { get; } = new();

    /// <summary>The net bytes that all calls so far have freed.</summary>
    public long FreedByShrinkers => Interlocked.Read(ref _freedByShrinkers);

    /// <summary>How many rents, other than shrinkers' own, were granted during a reclaim.</summary>
    public long RivalRents => Interlocked.Read(ref _rivalRents);

    /// <summary>Rents and returns are measured only between this and <see cref="EndMeasuring"/>, to keep them cheap.</summary>
    public void BeginMeasuring() => Interlocked.Increment(ref _activeReclaims);

    public void EndMeasuring() => Interlocked.Decrement(ref _activeReclaims);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteRent(long bytes)
    {
        if (Volatile.Read(ref _activeReclaims) != 0 && !TryCreditCurrentCall(-bytes))
            Interlocked.Increment(ref _rivalRents);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteReturn(long bytes)
    {
        if (Volatile.Read(ref _activeReclaims) != 0)
            TryCreditCurrentCall(bytes);
    }

    /// <summary>Runs the synchronous shrinkers while measuring, and returns whether the demand still wants more.</summary>
    public bool RunPass(Demand demand)
    {
        if (!demand.WantsMoreAfter(freed: 0))
            return false;

        foreach (ShrinkerRegistration registration in shrinkers.CheapestFirst)
        {
            while (!registration.IsAsync && registration.MayRunUnder(demand.Applied) && registration.Shrinker is { } shrinker)
            {
                long freed = Call(shrinker, registration, demand);
                if (!demand.WantsMoreAfter(freed))
                    return false;
                if (freed <= 0)
                    break;
            }
        }

        return true;
    }

    /// <summary>Runs both kinds of shrinker, and returns whether the demand still wants more.</summary>
    public async Task<bool> RunPassAsync(Demand demand, CancellationToken token)
    {
        if (!demand.WantsMoreAfter(freed: 0))
            return false;

        BeginMeasuring();
        try
        {
            foreach (ShrinkerRegistration registration in shrinkers.CheapestFirst)
            {
                while (registration.MayRunUnder(demand.Applied) && registration.Shrinker is { } shrinker)
                {
                    if (token.IsCancellationRequested)
                        return false;

                    long freed = shrinker is AsyncShrinkerEntry entry
                        ? await CallAsync(entry, registration, demand, token).ConfigureAwait(false)
                        : Call(shrinker, registration, demand);
                    if (!demand.WantsMoreAfter(freed))
                        return false;
                    if (freed <= 0)
                        break;
                }
            }

            return true;
        }
        finally
        {
            EndMeasuring();
        }
    }

    // A call also spans the failure handlers and metric listeners, so that their rents cannot recurse either.
    private long Call(IShrinker shrinker, ShrinkerRegistration registration, Demand demand)
    {
        using var call = new ShrinkerCall(budget, demand.Applied);
        long reported = 0;
        Exception? failure = null;
        Running.Add(call);
        try
        {
            if (registration.MayWriteBack)
                demand.NoteWriteBack(call);
            reported = shrinker.Shrink(demand.Shortfall, demand.Applied);
        }
        catch (Exception exception)
        {
            // One broken cache must not fail a rent that another can serve.
            failure = exception;
        }

        return Finish(call, shrinker, registration.Name, demand, reported, failure);
    }

    private async ValueTask<long> CallAsync(
        AsyncShrinkerEntry shrinker, ShrinkerRegistration registration, Demand demand, CancellationToken token)
    {
        using var call = new ShrinkerCall(budget, demand.Applied);
        long reported = 0;
        Exception? failure = null;
        bool suspended = false;
        Running.Add(call);
        try
        {
            ValueTask<long> shrinking = shrinker.Inner.ShrinkAsync(demand.Shortfall, demand.Applied, token);
            call.LeaveThread();
            suspended = !shrinking.IsCompleted;
            if (suspended && registration.MayWriteBack)
                demand.NoteWriteBack(call);
            reported = await shrinking.ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            failure = exception is OperationCanceledException && token.IsCancellationRequested ? null : exception;
        }

        // Whoever completed the shrinker's task may hold a lock, or be a shrinker too. Reclaim must not go on under it.
        if (suspended)
            await default(ThreadPoolHop);

        return Finish(call, shrinker, registration.Name, demand, reported, failure);
    }

    private long Finish(ShrinkerCall call, IShrinker shrinker, string name, Demand demand, long reported, Exception? failure)
    {
        long freed = call.NetFreed;
        Interlocked.Add(ref _freedByShrinkers, freed);
        Running.Remove(call);

        metrics.ShrinkerCalled(name, Math.Max(freed, 0), reported, threw: failure is not null);
        if (failure is not null)
        {
            var named = new ShrinkerFailure(name, failure);
            demand.FirstFailure ??= named;
            if (!tryAnnounce(new ShrinkerFailedEventArgs(shrinker, failure)) && named.IsCausedBy<LockRecursionException>())
                demand.UnseenRecursion ??= named;
        }

        return freed;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryCreditCurrentCall(long bytesFreed)
    {
        if (ShrinkerCall.Current is not { } call || call.Budget != budget)
            return false;

        call.AddFreed(bytesFreed);
        return true;
    }
}
