using System.Diagnostics;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Direct reclaim: calls shrinkers on the renting thread until the rent fits or progress stops.</summary>
internal sealed class Reclaimer(
    string pool,
    Budget budget,
    ShrinkerRegistry shrinkers,
    ShrinkerRunner runner,
    PoolMetrics metrics,
    BackgroundReclaimer? background)
{
    // Other threads' rents may have refilled the caches, which is worth another look. But they can go on for ever.
    private const int MaxPassesWithoutProgress = 16;

    /// <summary>Why a rent here and now may neither reclaim nor wait, or null if it may.</summary>
    public RefusalCause? FindObstacle(long bytes, Gfp applied) =>
        bytes > budget.Limit ? RefusalCause.OverBudget
        : ShrinkerCall.Current is not null ? RefusalCause.InsideShrinker
        : bytes > budget.Unreserved ? RefusalCause.OverBudget
        : PoolMetrics.InListener ? RefusalCause.InsideListener
        : (applied & Gfp.Reclaim) == 0 ? RefusalCause.MaskForbidsReclaim
        : null;

    /// <summary>Makes room, takes the bytes from the budget and returns null; or takes nothing and says why.</summary>
    public Refusal? Take(long bytes, Gfp mask)
    {
        var request = new DirectRequest(budget, bytes, mask);
        RefusalCause? obstacle = FindObstacle(bytes, request.Applied);
        if (obstacle == RefusalCause.InsideShrinker && request.TryTake(Standing.Shrinker))
            return null;
        if ((obstacle ?? Reclaim(request)) is { } cause)
            return Refuse(cause, request);
        if (request.UnseenRecursion is not { } recursion)
            return null;

        budget.Give(bytes, Stripes.Current);
        throw recursion.ToDeadlock(pool, request.Applied);
    }

    public Refusal Refuse(RefusalCause cause, ReclaimRequest request)
    {
        var refusal = new Refusal(cause, request, budget, shrinkers);
        if (cause != RefusalCause.OverBudget)
            background?.Wake(request.Bytes);
        metrics.Refused(request.Applied);
        return refusal;
    }

    private RefusalCause? Reclaim(DirectRequest request)
    {
        metrics.ReclaimStarted(request.Applied);
        runner.BeginMeasuring();
        try
        {
            RunPasses(request);

            // Another rent's claim makes this one reclaim, but is no reason to refuse it.
            return request.IsCharged || request.TryTake(Standing.Claimant) ? null
                : request.IsOutOfPatience ? RefusalCause.Outpaced
                : RefusalCause.NoProgress;
        }
        finally
        {
            runner.EndMeasuring();
            request.EndReclaim();
        }
    }

    // Progress means a new record, not a change: two shrinkers that pass the same bytes back and forth make none.
    private void RunPasses(DirectRequest request)
    {
        long mostFreed = runner.FreedByShrinkers;
        if (!request.WantsMoreAfter(freed: 0))
            return;

        for (int idlePasses = 0; idlePasses < MaxPassesWithoutProgress;)
        {
            long leastShortfall = request.LeastShortfall;
            long rivalRents = runner.RivalRents;
            if (!runner.RunPass(request) || request.TryTake(Standing.Claimant))
                return;

            // The shrinkers can look empty because another thread is freeing their pages right now.
            var clock = Stopwatch.StartNew();
            bool othersEnded = runner.Running.WaitForThoseWithin(request.Applied);
            request.NoteWait(clock.Elapsed);
            if (!request.WantsMoreAfter(freed: 0))
                return;

            bool cameNearer = request.LeastShortfall < leastShortfall;
            long freed = runner.FreedByShrinkers;
            if (cameNearer || freed > mostFreed)
                idlePasses = 0;
            else if (othersEnded && runner.RivalRents != rivalRents)
                idlePasses++;
            else
                return;

            mostFreed = Math.Max(mostFreed, freed);
            if (!cameNearer)
                request.NoteSetback();
        }
    }
}
