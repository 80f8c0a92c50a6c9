using GfpScopes.Buffers.Arrays;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Gives a quarter of a pool's memory back to the process when memory load is high, whatever the budget.</summary>
internal sealed class HighLoadReclaimer(
    Budget budget, ShrinkerRunner runner, ArrayCache arrays, Func<bool> isLoadHigh, CancellationToken disposal)
{
    private int _running;

    /// <summary>For the finalizer thread, so it runs no shrinker itself.</summary>
    public void AfterFullCollection()
    {
        if (!isLoadHigh())
            return;

        arrays.DropAll();
        Uninterruptible.Queue(static self => _ = ((HighLoadReclaimer)self!).RunAsync(), this);
    }

    private async Task RunAsync()
    {
        if (Interlocked.Exchange(ref _running, 1) != 0)
            return;

        try
        {
            await runner.RunPassAsync(new ReturnedBytesDemand((budget.InUse + 3) / 4), disposal).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // A failure handler or a metrics listener threw, and there is no renter to tell.
        }

        // What the shrinkers returned is of no use to the process while the pool keeps it.
        arrays.DropAll();
        Volatile.Write(ref _running, 0);
    }

    private sealed class ReturnedBytesDemand : Demand
    {
        public ReturnedBytesDemand(long bytes)
            : base(Gfp.Kernel) => Shortfall = bytes;

        public override bool WantsMoreAfter(long freed) => (Shortfall -= Math.Max(0, freed)) > 0;
    }
}
