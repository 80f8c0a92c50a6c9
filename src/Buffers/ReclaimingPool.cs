using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using GfpScopes.Buffers.Arrays;
using GfpScopes.Buffers.Checking;
using GfpScopes.Buffers.Reclaim;
using GfpScopes.Buffers.Waiting;

namespace GfpScopes.Buffers;

/// <summary>
/// A memory pool with a byte budget. When the budget is spent, the renting thread calls the shrinkers that its mask
/// and its open <see cref="Memalloc"/> scopes allow. All members are thread-safe.
/// </summary>
/// <remarks>A buffer has exactly the size asked for, is charged that size, and is not cleared.</remarks>
public sealed partial class ReclaimingPool : MemoryPool<byte>
{
    private const int DefaultBufferSize = 4096;
    private const int MaxArrayLength = SizeClasses.MaxArrayLength;

    private readonly Budget _budget;
    private readonly ShrinkerRegistry _shrinkers = new();
    private readonly PoolMetrics _metrics;
    private readonly ShrinkerRunner _runner;
    private readonly Reclaimer _reclaimer;
    private readonly WaitingRents _waiting;
    private readonly BackgroundReclaimer? _background;
    private readonly HighLoadReclaimer? _highLoad;
    private readonly DeadlockCheck? _check;

    // Cancelled and never disposed: it has no timer, and shrinker calls that outlive the pool still use its token.
    private readonly CancellationTokenSource _disposal = new();
    private volatile bool _disposed;

    /// <summary>Creates a pool named "default".</summary>
    /// <param name="budgetBytes">The most bytes that may be rented at one time.</param>
    /// <exception cref="ArgumentOutOfRangeException">The budget is zero or negative.</exception>
    public ReclaimingPool(long budgetBytes)
        : this(budgetBytes, "default")
    {
    }

    /// <summary>Creates a pool with a name for its metrics and refusals.</summary>
    /// <param name="budgetBytes">The most bytes that may be rented at one time.</param>
    /// <param name="name">The value of the metrics' <c>pool</c> tag.</param>
    /// <exception cref="ArgumentOutOfRangeException">The budget is zero or negative.</exception>
    public ReclaimingPool(long budgetBytes, string name)
        : this(budgetBytes, new ReclaimingPoolOptions { Name = name ?? throw new ArgumentNullException(nameof(name)) })
    {
    }

    /// <summary>Creates a pool with options.</summary>
    /// <param name="budgetBytes">The most bytes that may be rented at one time, the reserve included.</param>
    /// <param name="options">Read once, here.</param>
    /// <exception cref="ArgumentException">The budget or an option is out of range.</exception>
    [OverloadResolutionPriority(1)] // Else "new() { ... }" would be ambiguous with the name.
    public ReclaimingPool(long budgetBytes, ReclaimingPoolOptions options)
    {
        if (budgetBytes <= 0)
            throw new ArgumentOutOfRangeException(nameof(budgetBytes), budgetBytes, "The budget must be at least one byte.");
        ReclaimingPoolOptions.Validate(options ?? throw new ArgumentNullException(nameof(options)), budgetBytes);

        CancellationToken disposal = _disposal.Token;
        Name = options.Name;
        Arrays = new ArrayCache(budgetBytes);
        _budget = new Budget(budgetBytes, options.ReserveBytes);
        _metrics = new PoolMetrics(Name, _budget);
        _runner = new ShrinkerRunner(_budget, _shrinkers, _metrics, TryAnnounce);
        if (options.BackgroundReclaim)
            _background = new BackgroundReclaimer(_budget, _runner, disposal);
        if (options.ShrinkOnHighMemoryLoad)
            _highLoad = new HighLoadReclaimer(_budget, _runner, Arrays, options.MemoryHeadroom, disposal);
        if ((options.DeadlockCheck ?? DeadlockCheck.LimitFromEnvironment) is { } limit)
            _check = new DeadlockCheck(Name, _budget, _shrinkers, TryAnnounce, limit);
        _reclaimer = new Reclaimer(Name, _budget, _shrinkers, _runner, _metrics, _background);
        var waitLimit = new WaitLimit(options.RestrictedWaitLimit);
        _waiting = new WaitingRents(Name, _budget, _runner, _metrics, _background, waitLimit, disposal);
        _ = new FullGcCallback<ReclaimingPool>(this, static pool => pool.AfterFullCollection());
    }

    /// <summary>Raised when a shrinker throws, where it ran. Reclaim then goes on with the next shrinker.</summary>
    public event EventHandler<ShrinkerFailedEventArgs>? ShrinkerFailed;

    /// <summary>The pool's name in metrics and refusals.</summary>
    public string Name { get; }

    /// <summary>The most bytes that may be rented at one time.</summary>
    public long BudgetBytes => _budget.Limit;

    /// <summary>The exact number of bytes rented and not yet returned. Reading it takes a short lock.</summary>
    public long BytesInUse => _budget.InUse;

    /// <summary>
    /// The longest possible array, whatever the budget: <c>System.IO.Pipelines</c> serves larger requests from
    /// elsewhere, so a lower figure would let them escape the budget.
    /// </summary>
    public override int MaxBufferSize => MaxArrayLength;

    internal ArrayCache Arrays { get; }

    internal long UnreservedBytes => _budget.Unreserved;

    /// <summary>Adds a shrinker. Its <see cref="IShrinker.Needs"/> is read once, here.</summary>
    /// <param name="shrinker">What to call when the budget is spent.</param>
    /// <returns>Dispose it to remove the shrinker. That does not wait for a call already under way.</returns>
    /// <exception cref="ArgumentException">The shrinker needs bits that no mask has.</exception>
    [OverloadResolutionPriority(1)] // A class that is both kinds is registered as this one.
    public IDisposable Register(IShrinker shrinker) =>
        Add(shrinker ?? throw new ArgumentNullException(nameof(shrinker)), Names.OfShrinker(shrinker), nameof(shrinker));

    /// <summary>Adds a shrinker for <see cref="RentAsync"/> and background reclaim. Its needs are read once, here.</summary>
    /// <param name="shrinker">What to call when the budget is spent.</param>
    /// <returns>Dispose it to remove the shrinker. That does not wait for a call already under way.</returns>
    /// <exception cref="ArgumentException">The shrinker needs bits that no mask has.</exception>
    public IDisposable Register(IAsyncShrinker shrinker)
    {
        var entry = new AsyncShrinkerEntry(shrinker ?? throw new ArgumentNullException(nameof(shrinker)));
        return Add(entry, entry.ToString(), nameof(shrinker));
    }

    /// <summary>Adds a function as a shrinker.</summary>
    /// <param name="name">Its name in metrics and exceptions.</param>
    /// <param name="needs">The bits that a mask must hold, besides <see cref="Gfp.Reclaim"/>, for it to run.</param>
    /// <param name="shrink">Does what <see cref="IShrinker.Shrink"/> does.</param>
    /// <returns>Dispose it to remove the shrinker. That does not wait for a call already under way.</returns>
    /// <exception cref="ArgumentException">The name is empty, or the shrinker needs bits that no mask has.</exception>
    public IDisposable Register(string name, Gfp needs, Func<long, Gfp, long> shrink)
    {
        if (string.IsNullOrWhiteSpace(name ?? throw new ArgumentNullException(nameof(name))))
            throw new ArgumentException("A shrinker needs a name, for metrics and exceptions.", nameof(name));

        var shrinker = new DelegateShrinker(name, needs, shrink ?? throw new ArgumentNullException(nameof(shrink)));
        return Add(shrinker, name, nameof(needs));
    }

    /// <summary>Rents a buffer with the full mask, <see cref="Gfp.Kernel"/>.</summary>
    /// <param name="minBufferSize">The buffer's size, or -1 for 4,096 bytes (the unreserved budget, if that is less).</param>
    /// <returns>The buffer. Dispose it to return its bytes to the budget.</returns>
    /// <exception cref="InsufficientMemoryException">Reclaim could not make room.</exception>
    [MayReclaim]
    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) =>
        RentOrThrow(CheckSize(minBufferSize, nameof(minBufferSize)), Gfp.Kernel);

    /// <summary>Rents a buffer, reclaiming as far as the mask and the open scopes allow.</summary>
    /// <param name="size">The buffer's size, or -1 for 4,096 bytes (the unreserved budget, if that is less).</param>
    /// <param name="mask">What reclaim may do.</param>
    /// <returns>The buffer. Dispose it to return its bytes to the budget.</returns>
    /// <exception cref="InsufficientMemoryException">Reclaim could not make room.</exception>
    /// <exception cref="ReclaimDeadlockException">Reclaim needs a lock or a thread that the caller holds.</exception>
    public IMemoryOwner<byte> Rent(int size, Gfp mask) => RentOrThrow(CheckSize(size, nameof(size)), mask);

    /// <summary>Like <see cref="Rent(int, Gfp)"/>, but a refusal is a result and not an exception.</summary>
    /// <param name="size">The buffer's size, or -1 for 4,096 bytes (the unreserved budget, if that is less).</param>
    /// <param name="mask">What reclaim may do.</param>
    /// <param name="buffer">The buffer, or <see langword="null"/> if reclaim could not make room.</param>
    /// <returns>Whether there was room.</returns>
    /// <exception cref="ReclaimDeadlockException">Reclaim needs a lock or a thread that the caller holds.</exception>
    public bool TryRent(int size, Gfp mask, [NotNullWhen(true)] out IMemoryOwner<byte>? buffer)
    {
        size = CheckSize(size, nameof(size));
        int stripe = Stripes.Current;
        Refusal? refusal = Charge(size, mask, stripe);
        refusal?.ThrowIfDeadlock(Name);
        buffer = refusal is null ? CreateBuffer(size, stripe) : null;
        return buffer is not null;
    }

    /// <summary>Rents many pages, all or nothing. A scope holds every inner allocation to the mask.</summary>
    /// <param name="size">The number of bytes in all pages together.</param>
    /// <param name="mask">What reclaim may do.</param>
    /// <returns>The pages. Dispose them to return their bytes to the budget.</returns>
    /// <exception cref="InsufficientMemoryException">Reclaim could not make room.</exception>
    public SegmentedBuffer RentSegments(long size, Gfp mask)
    {
        ThrowIfDisposed();
        if (size < 0 || (size / SegmentedBuffer.PageSize >= MaxArrayLength && size <= BudgetBytes))
            throw new ArgumentOutOfRangeException(nameof(size), size, "The size must be at least 0 bytes and less than 8 TiB.");

        // Whatever the caller's mask keeps reclaim away from, code that runs below and never sees the mask must avoid too.
        using MemallocScope scope =
            (mask & Gfp.Io) == 0 ? Memalloc.NoIo()
            : (mask & Gfp.Fs) == 0 ? Memalloc.NoFs()
            : default;

        // One charge for all pages: charged one by one, two large rents could each get half and both fail.
        int stripe = Stripes.Current;
        if (Charge(size, mask, stripe) is { } refusal)
            throw refusal.ToException(Name);

        try
        {
            return new SegmentedBuffer(this, size, stripe);
        }
        catch
        {
            Release(size, stripe);
            throw;
        }
    }

    /// <summary>Checks a stream's or writer's block size, and cuts it down to what this pool can ever grant.</summary>
    internal int FitBlockSize(int blockSize) =>
        blockSize is > 0 and <= MaxArrayLength
            ? (int)Math.Min(blockSize, UnreservedBytes)
            : throw new ArgumentOutOfRangeException(
                nameof(blockSize), blockSize, $"The block size must be from 1 to {MaxArrayLength} bytes.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Release(long bytes, int stripe)
    {
        _budget.Give(bytes, stripe);
        _runner.NoteReturn(bytes);
    }

    /// <summary>Drops the shrinkers and spare arrays, and fails waiting and later rents. Buffers already rented stay valid.</summary>
    /// <param name="disposing">Unused: the pool has no finalizer.</param>
    protected override void Dispose(bool disposing)
    {
        _disposed = true;
        _shrinkers.Clear();
        _metrics.StopObserving();
        Arrays.Close();
        _disposal.Cancel();
    }

    private ShrinkerRegistration Add(IShrinker shrinker, string name, string needsParameter)
    {
        ThrowIfDisposed();
        ShrinkerRegistration registration = _shrinkers.Add(shrinker, name, needsParameter);

        // A Dispose on another thread may just have missed it.
        if (_disposed)
            registration.Dispose();
        return registration;
    }

    private bool TryAnnounce(ShrinkerFailedEventArgs failure)
    {
        EventHandler<ShrinkerFailedEventArgs>? handlers = ShrinkerFailed;
        handlers?.Invoke(this, failure);
        return handlers is not null;
    }

    private bool AfterFullCollection()
    {
        if (_disposed)
            return false;

        Arrays.DropIdle();
        _highLoad?.AfterFullCollection();
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PooledBuffer RentOrThrow(int size, Gfp mask)
    {
        int stripe = Stripes.Current;
        return Charge(size, mask, stripe) is { } refusal ? throw refusal.ToException(Name) : CreateBuffer(size, stripe);
    }

    /// <summary>Charges the bytes to the budget and returns null, or charges nothing and says why.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Refusal? Charge(long bytes, Gfp mask, int stripe)
    {
        if (_check is not null)
            CheckForDeadlock(_check, bytes, mask);
        if (_budget.Take(bytes, stripe, Standing.Ordinary) > 0 && _reclaimer.Take(bytes, mask) is { } refusal)
            return refusal;

        _runner.NoteRent(bytes);
        if (_background is { IsActive: true })
            TryBeginHeadStart(bytes, mask)?.Wait();
        return null;
    }

    private void CheckForDeadlock(DeadlockCheck check, long bytes, Gfp mask)
    {
        Gfp applied = Memalloc.Apply(mask & Gfp.Kernel);
        if (CouldReclaim(bytes, applied))
            check.Run(applied);
    }

    private HeadStart? TryBeginHeadStart(long bytes, Gfp mask)
    {
        Gfp applied = Memalloc.Apply(mask);
        return (applied & Gfp.Fs) == 0 && CouldReclaim(bytes, applied) ? _background?.TryBeginHeadStart() : null;
    }

    private bool CouldReclaim(long bytes, Gfp applied) => bytes > 0 && _reclaimer.FindObstacle(bytes, applied) is null;

    private PooledBuffer CreateBuffer(int size, int stripe)
    {
        try
        {
            return new PooledBuffer(this, size, stripe);
        }
        catch
        {
            // The process itself can be out of memory while the budget has room.
            Release(size, stripe);
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CheckSize(int size, string parameter)
    {
        ThrowIfDisposed();
        return (uint)size <= MaxArrayLength ? size : CheckUnusualSize(size, parameter);
    }

    private int CheckUnusualSize(int size, string parameter) =>
        size == -1 ? (int)Math.Min(DefaultBufferSize, _budget.Unreserved)
        : size > BudgetBytes ? size
        : throw new ArgumentOutOfRangeException(
            parameter, size, $"The size must be from 0 to {MaxArrayLength} bytes, or -1 for the default.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ThrowIfDisposed()
    {
        if (_disposed)
            throw Disposed();
    }

    private ObjectDisposedException Disposed() => new(nameof(ReclaimingPool), $"Pool '{Name}' has been disposed.");
}
