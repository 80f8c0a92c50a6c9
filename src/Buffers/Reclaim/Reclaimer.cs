using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Direct reclaim: calls shrinkers on the renting thread, with no lock held, until the rent fits or progress stops.</summary>
/// <remarks>Progress is what the pool sees come back. What a shrinker says it freed only reaches the metrics.</remarks>
internal sealed class Reclaimer(Budget budget, ShrinkerRegistry shrinkers, PoolMetrics metrics, Action<ShrinkerFailedEventArgs> onFailure)
{
    // Other threads' rents may have refilled the caches, which is worth another look. But they can go on for ever.
    private const int MaxPassesWithoutProgress = 16;

    private readonly RunningCalls _running = new();
    private int _reclaimingThreads;
    private long _freedByShrinkers;
    private long _rivalRents;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteRent(long bytes)
    {
        if (Volatile.Read(ref _reclaimingThreads) != 0 && !TryCreditCurrentCall(-bytes))
            Interlocked.Increment(ref _rivalRents);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteReturn(long bytes)
    {
        if (Volatile.Read(ref _reclaimingThreads) != 0)
            TryCreditCurrentCall(bytes);
    }

    /// <summary>Makes room, takes the bytes from the budget and returns null; or takes nothing and says why.</summary>
    public Refusal? Take(long bytes, long shortfall, Gfp mask)
    {
        var request = new ReclaimRequest(bytes, shortfall, mask & Gfp.Kernel);
        RefusalCause cause =
            bytes > budget.Limit ? RefusalCause.OverBudget
            : ShrinkerCall.Current is not null ? RefusalCause.InsideShrinker
            : (request.Applied & Gfp.Reclaim) == 0 ? RefusalCause.MaskForbidsReclaim
            : RefusalCause.NoProgress;

        if (cause == RefusalCause.NoProgress && Reclaim(request))
            return null;

        metrics.Refused(request.Applied);
        return new Refusal(cause, request, budget.Limit, shrinkers.CheapestFirst);
    }

    private bool Reclaim(ReclaimRequest request)
    {
        metrics.ReclaimStarted(request.Applied);
        Interlocked.Increment(ref _reclaimingThreads);
        try
        {
            return RunPasses(request);
        }
        finally
        {
            Interlocked.Decrement(ref _reclaimingThreads);
        }
    }

    // Progress means a new record, not a change: two shrinkers that pass the same bytes back and forth make none.
    private bool RunPasses(ReclaimRequest request)
    {
        long mostFreed = Interlocked.Read(ref _freedByShrinkers);
        long leastShortfall = request.Shortfall;
        for (int idlePasses = 0; idlePasses < MaxPassesWithoutProgress;)
        {
            long rivalRents = Interlocked.Read(ref _rivalRents);
            if (request.TryTakeFrom(budget) || RunPass(request))
                return true;

            // The shrinkers can look empty because another thread is freeing their pages right now.
            bool othersEnded = _running.WaitForThoseWithin(request.Applied);
            if (request.TryTakeFrom(budget))
                return true;

            long freed = Interlocked.Read(ref _freedByShrinkers);
            if (freed > mostFreed || request.Shortfall < leastShortfall)
                idlePasses = 0;
            else if (othersEnded && Interlocked.Read(ref _rivalRents) != rivalRents)
                idlePasses++;
            else
                break;

            mostFreed = Math.Max(mostFreed, freed);
            leastShortfall = Math.Min(leastShortfall, request.Shortfall);
        }

        return false;
    }

    // A shrinker is called until it runs dry, so that one that frees in small batches is not passed over for a dearer one.
    private bool RunPass(ReclaimRequest request)
    {
        foreach (ShrinkerRegistration registration in shrinkers.CheapestFirst)
        {
            while (registration.MayRunUnder(request.Applied) && registration.Shrinker is { } shrinker)
            {
                long freed = Call(shrinker, registration.Name, request);
                if (request.TryTakeFrom(budget))
                    return true;
                if (freed <= 0)
                    break;
            }
        }

        return false;
    }

    private long Call(IShrinker shrinker, string name, ReclaimRequest request)
    {
        // The call also spans the failure handlers and metric listeners, so that their rents cannot recurse either.
        using var call = new ShrinkerCall(budget, request.Applied);
        long reported = 0;
        long freed;
        Exception? failure = null;
        _running.Add(call);
        try
        {
            reported = shrinker.Shrink(request.Shortfall, request.Applied);
        }
        catch (Exception exception)
        {
            // One broken cache must not fail a rent that another can serve.
            failure = exception;
        }
        finally
        {
            freed = call.NetFreed;
            Interlocked.Add(ref _freedByShrinkers, freed);
            _running.Remove(call);
        }

        metrics.ShrinkerCalled(name, Math.Max(freed, 0), reported, threw: failure is not null);
        if (failure is not null)
        {
            request.FirstFailure ??= (name, failure);
            onFailure(new ShrinkerFailedEventArgs(shrinker, failure));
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
