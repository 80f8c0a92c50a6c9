using GfpScopes.Buffers.Arrays;

namespace GfpScopes.Buffers.Reclaim;

/// <summary>Gives a quarter of a pool's memory back to the process when memory load is high, whatever the budget.</summary>
/// <remarks>A growing pool can fill the heap between two full collections, so it also counts its own growth.</remarks>
internal sealed class HighLoadReclaimer
{
    private const int Idle = 0;
    private const int Queued = 1;
    private const int Running = 2;

    private readonly Budget _budget;
    private readonly ShrinkerRunner _runner;
    private readonly ArrayCache _arrays;
    private readonly Func<long> _readHeadroom;
    private readonly CancellationToken _disposal;
    private int _state;

    // What the pool may hold before the load is high, as far as the last full collection could tell.
    private long _ceiling;

    public HighLoadReclaimer(
        Budget budget, ShrinkerRunner runner, ArrayCache arrays, Func<long> readHeadroom, CancellationToken disposal)
    {
        _budget = budget;
        _runner = runner;
        _arrays = arrays;
        _readHeadroom = readHeadroom;
        _disposal = disposal;
        _ceiling = readHeadroom();
        arrays.Growing += ShrinkIfOverCeiling;
    }

    /// <summary>For the finalizer thread, so it runs no shrinker itself.</summary>
    public void AfterFullCollection()
    {
        Volatile.Write(ref _ceiling, _arrays.Held + _readHeadroom());
        ShrinkIfOverCeiling();
    }

    private void ShrinkIfOverCeiling()
    {
        if (_arrays.Held > Volatile.Read(ref _ceiling) && Interlocked.CompareExchange(ref _state, Queued, Idle) == Idle)
            Uninterruptible.Queue(static self => _ = ((HighLoadReclaimer)self!).RunAsync(), this);
    }

    private async Task RunAsync()
    {
        if (Interlocked.CompareExchange(ref _state, Running, Queued) != Queued)
            return;

        _arrays.DropAll();
        try
        {
            await _runner.RunPassAsync(new ReturnedBytesDemand((_budget.InUse + 3) / 4), _disposal).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // A failure handler or a metrics listener threw, and there is no renter to tell.
        }

        // What the shrinkers returned is of no use to the process while the pool keeps it.
        _arrays.DropAll();
        Volatile.Write(ref _state, Idle);
    }

    private sealed class ReturnedBytesDemand : Demand
    {
        public ReturnedBytesDemand(long bytes)
            : base(Gfp.Kernel) => Shortfall = bytes;

        public override bool WantsMoreAfter(long freed) => (Shortfall -= Math.Max(0, freed)) > 0;
    }
}
