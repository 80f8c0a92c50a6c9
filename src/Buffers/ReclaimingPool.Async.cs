using System.Buffers;
using GfpScopes.Buffers.Reclaim;
using GfpScopes.Buffers.Waiting;

namespace GfpScopes.Buffers;

public sealed partial class ReclaimingPool
{
    /// <summary>Rents a buffer. With no room, it reclaims with both kinds of shrinker and waits its turn for memory.</summary>
    /// <param name="size">The buffer's size, or -1 for 4,096 bytes (the unreserved budget, if that is less).</param>
    /// <param name="mask">What reclaim may do. The scopes that are open at this call narrow it for the whole wait.</param>
    /// <param name="cancellationToken">Ends the wait, and is passed on to async shrinkers.</param>
    /// <returns>The buffer. Dispose it to return its bytes to the budget.</returns>
    /// <exception cref="InsufficientMemoryException">
    /// The applied mask lacks <see cref="Gfp.Fs"/> and <see cref="ReclaimingPoolOptions.RestrictedWaitLimit"/> has passed.
    /// Or the rent may not wait: it can never fit, its mask lacks <see cref="Gfp.Reclaim"/>, or a shrinker makes it.
    /// </exception>
    public ValueTask<IMemoryOwner<byte>> RentAsync(
        int size, Gfp mask = Gfp.Kernel, CancellationToken cancellationToken = default)
    {
        size = CheckSize(size, nameof(size));
        if (cancellationToken.IsCancellationRequested)
            return new(Task.FromCanceled<IMemoryOwner<byte>>(cancellationToken));

        int stripe = Stripes.Current;
        bool pause = _background is not null && ShouldPause(_background, size, mask);
        if (pause || _check is not null || _budget.Take(size, stripe, Standing.InTurn) > 0)
            return RentSlowlyAsync(size, mask, pause, cancellationToken);

        _runner.NoteRent(size);
        return new(CreateBuffer(size, stripe));
    }

    private bool ShouldPause(BackgroundReclaimer background, int size, Gfp mask) =>
        background.IsActive
        && Memalloc.Apply(mask) is var applied
        && (applied & Gfp.Fs) == 0
        && CouldReclaim(size, applied)
        && background.NeedsHeadStart(size);

    private async ValueTask<IMemoryOwner<byte>> RentSlowlyAsync(int size, Gfp mask, bool pause, CancellationToken token)
    {
        // Read before the first await, which leaves the caller's thread and its scopes behind.
        Gfp applied = Memalloc.Apply(mask & Gfp.Kernel);
        if (!CouldReclaim(size, applied))
            return RentOrThrow(size, mask);

        if (_check is not null)
            await _check.RunAsync(applied, token).ConfigureAwait(false);
        if (pause)
            await Task.Delay(BackgroundReclaimer.HeadStart, token).ConfigureAwait(false);

        var waiter = new Waiter(_budget, size, mask, applied);
        if (!await _waiting.TryTakeAsync(waiter, token).ConfigureAwait(false))
        {
            token.ThrowIfCancellationRequested();
            ThrowIfDisposed();
            throw _reclaimer.Refuse(RefusalCause.WaitedTooLong, waiter).ToException(Name);
        }

        _runner.NoteRent(size);
        return CreateBuffer(size, Stripes.Current);
    }
}
