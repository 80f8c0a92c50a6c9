using GfpScopes.Buffers.Reclaim;

namespace GfpScopes.Buffers;

/// <summary>How a <see cref="ReclaimingPool"/> behaves. The pool reads these once, when it is created.</summary>
public sealed class ReclaimingPoolOptions
{
    /// <summary>The pool's name in metrics and exceptions. The default is "default".</summary>
    public string Name { get; set; } = "default";

    /// <summary>The part of the budget that only shrinkers may rent, for their scratch buffers. The default is 0.</summary>
    public long ReserveBytes { get; set; }

    /// <summary>
    /// Whether to reclaim on the thread pool, with the full mask, when a rent is refused or has to wait,
    /// or leaves less than an eighth of the unreserved budget free.
    /// </summary>
    public bool BackgroundReclaim { get; set; }

    /// <summary>
    /// For tests. If set, each rent first has another thread ask its shrinkers for one byte, and throws
    /// <see cref="ReclaimDeadlockException"/> if one does not answer in this time.
    /// If not, <c>GFPSCOPES_CHECK_RECLAIM=1</c> in the environment sets it to five seconds.
    /// </summary>
    public TimeSpan? DeadlockCheck { get; set; }

    /// <summary>
    /// The longest that <see cref="ReclaimingPool.RentAsync"/> waits if its applied mask lacks <see cref="Gfp.Fs"/>.
    /// The default is two seconds.
    /// </summary>
    public TimeSpan RestrictedWaitLimit { get; set; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Whether to ask the shrinkers for a quarter of the bytes in use whenever a full garbage collection reports
    /// high memory load, or the pool has grown by all the room that the last one reported. Needs .NET 8 or later.
    /// </summary>
    public bool ShrinkOnHighMemoryLoad { get; set; }

    /// <summary>Replaced by tests, which cannot fill the machine's memory.</summary>
    internal Func<long> MemoryHeadroom { get; set; } = MemoryLoad.Headroom;

    internal static void Validate(ReclaimingPoolOptions options, long budgetBytes)
    {
        if (options.Name is null)
            throw new ArgumentException($"{nameof(Name)} must not be null.", nameof(options));
        if (options.ReserveBytes < 0 || options.ReserveBytes >= budgetBytes)
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                options.ReserveBytes,
                $"{nameof(ReserveBytes)} must be at least 0 and less than the budget of {budgetBytes} bytes.");
        }

        if (options.ShrinkOnHighMemoryLoad && !MemoryLoad.IsReported)
            throw new PlatformNotSupportedException($"{nameof(ShrinkOnHighMemoryLoad)} needs .NET 8 or later.");

        CheckTime(options.DeadlockCheck, nameof(DeadlockCheck));
        CheckTime(options.RestrictedWaitLimit, nameof(RestrictedWaitLimit));

        void CheckTime(TimeSpan? time, string name)
        {
            if (time <= TimeSpan.Zero || time > TimeSpan.FromDays(24))
                throw new ArgumentOutOfRangeException(nameof(options), time, $"{name} must be over 0 and at most 24 days.");
        }
    }
}
