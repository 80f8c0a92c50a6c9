using System.Buffers;
using System.Runtime.CompilerServices;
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
        int size, Gfp mask = Gfp.Kernel, CancellationToken cancellationToken = default) =>
        RentInTurnAsync(size, mask, holdsMemory: false, cancellationToken);

    /// <summary>Callers that hold memory while they wait could wait for each other, so they get a restricted wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ValueTask<IMemoryOwner<byte>> RentInTurnAsync(int size, Gfp mask, bool holdsMemory, CancellationToken token)
    {
        size = CheckSize(size, nameof(size));
        if (token.IsCancellationRequested)
            return new(Task.FromCanceled<IMemoryOwner<byte>>(token));

        int stripe = Stripes.Current;
        if (_check is not null || _budget.Take(size, stripe, Standing.InTurn) > 0)
            return RentSlowlyAsync(size, mask, holdsMemory, token);

        return HandOver(size, mask, stripe);
    }

    private async ValueTask<IMemoryOwner<byte>> RentSlowlyAsync(int size, Gfp mask, bool holdsMemory, CancellationToken token)
    {
        // Read before the first await, which leaves the caller's thread and its scopes behind.
        Gfp applied = Memalloc.Apply(mask & Gfp.Kernel);
        if (!CouldReclaim(size, applied))
            return RentOrThrow(size, mask);

        if (_check is not null)
            await _check.RunAsync(applied, token).ConfigureAwait(false);

        var waiter = new Waiter(_budget, size, mask, applied, holdsMemory);
        if (!await _waiting.TryTakeAsync(waiter, token).ConfigureAwait(false))
        {
            token.ThrowIfCancellationRequested();
            ThrowIfDisposed();
            throw _reclaimer.Refuse(RefusalCause.WaitedTooLong, waiter).ToException(Name);
        }

        return await HandOver(size, applied, Stripes.Current).ConfigureAwait(false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ValueTask<IMemoryOwner<byte>> HandOver(int size, Gfp mask, int stripe)
    {
        _runner.NoteRent(size);
        IMemoryOwner<byte> buffer = CreateBuffer(size, stripe);
        return _background is { IsActive: true } && TryBeginHeadStart(size, mask) is { } headStart
            ? headStart.WaitAndReturnAsync(buffer)
            : new(buffer);
    }
}
