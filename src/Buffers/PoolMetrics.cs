using System.Diagnostics.Metrics;

namespace GfpScopes.Buffers;

/// <summary>Publishes one pool's figures. A rent that needs no reclaim never comes here.</summary>
internal sealed class PoolMetrics
{
    // Weak, because the meter lives for ever and must not keep a pool that nobody disposed.
    private static readonly List<WeakReference<PoolMetrics>> s_observed = [];

    private static readonly Meter s_meter = CreateMeter();

    private static readonly Counter<long> s_reclaims =
        s_meter.CreateCounter<long>("gfpscopes.pool.reclaims", "{rent}", "Rents that entered reclaim.");

    private static readonly Counter<long> s_refusals =
        s_meter.CreateCounter<long>("gfpscopes.pool.refusals", "{rent}", "Rents that were refused.");

    private static readonly Counter<long> s_shrinkerCalls =
        s_meter.CreateCounter<long>("gfpscopes.pool.shrinker.calls", "{call}", "Calls to shrinkers, by outcome.");

    private static readonly Counter<long> s_shrinkerFreed =
        s_meter.CreateCounter<long>("gfpscopes.pool.shrinker.freed", "By", "Bytes that shrinkers returned, as the pool measured them.");

    [ThreadStatic]
    private static bool t_inListener;

    private readonly string _name;
    private readonly Budget _budget;
    private volatile bool _stopped;

    public PoolMetrics(string name, Budget budget)
    {
        _name = name;
        _budget = budget;
        using (Uninterruptible.Lock(s_observed))
        {
            // Sweeping only when the list would grow keeps creating a pool cheap.
            if (s_observed.Count == s_observed.Capacity)
                s_observed.RemoveAll(entry => ObservedTarget(entry) is null);
            s_observed.Add(new WeakReference<PoolMetrics>(this));
        }
    }

    /// <summary>Whether this thread is in a listener's callback, where a rent must not lead to another callback.</summary>
    public static bool InListener => t_inListener;

    public void StopObserving() => _stopped = true;

    public void ReclaimStarted(Gfp mask) => Record(s_reclaims, 1, PoolTag(_name), MaskTag(mask));

    public void Refused(Gfp mask) => Record(s_refusals, 1, PoolTag(_name), MaskTag(mask));

    public void ShrinkerCalled(string shrinker, long freed, long reported, bool threw)
    {
        string outcome = threw ? "threw" : reported != freed ? "misreported" : freed > 0 ? "freed" : "empty";
        KeyValuePair<string, object?> shrinkerTag = new("shrinker", shrinker);
        Record(s_shrinkerCalls, 1, PoolTag(_name), shrinkerTag, new("outcome", outcome));
        if (freed > 0)
            Record(s_shrinkerFreed, freed, PoolTag(_name), shrinkerTag);
    }

    private static void Record(Counter<long> counter, long value, params ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        if (t_inListener)
            return;

        t_inListener = true;
        try
        {
            counter.Add(value, tags);
        }
        finally
        {
            t_inListener = false;
        }
    }

    private static Meter CreateMeter()
    {
        var meter = new Meter("GfpScopes.Buffers");
        meter.CreateObservableUpDownCounter("gfpscopes.pool.usage", () => Observe(budget => budget.InUse), "By",
            "Bytes rented and not yet returned.");
        meter.CreateObservableUpDownCounter("gfpscopes.pool.limit", () => Observe(budget => budget.Limit), "By", "The budget.");
        return meter;
    }

    // Pools that share a name are summed: a listener keeps only one value for each set of tags.
    private static IEnumerable<Measurement<long>> Observe(Func<Budget, long> read)
    {
        PoolMetrics[] pools;
        using (Uninterruptible.Lock(s_observed))
            pools = [.. s_observed.Select(ObservedTarget).OfType<PoolMetrics>()];

        return pools
            .GroupBy(pool => pool._name, pool => read(pool._budget))
            .Select(group => new Measurement<long>(group.Aggregate(SaturatingAdd), PoolTag(group.Key)));
    }

    private static long SaturatingAdd(long sum, long next) => sum + Math.Min(next, long.MaxValue - sum);

    private static PoolMetrics? ObservedTarget(WeakReference<PoolMetrics> entry) =>
        entry.TryGetTarget(out PoolMetrics? pool) && !pool._stopped ? pool : null;

    private static KeyValuePair<string, object?> PoolTag(string name) => new("pool", name);

    private static KeyValuePair<string, object?> MaskTag(Gfp mask) => new("mask", Names.Of(mask));
}
