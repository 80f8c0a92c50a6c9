using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Tests;

public sealed class MetricsTests : IDisposable
{
    // The meter is shared with the tests that run beside this one.
    private readonly string _poolName = Guid.NewGuid().ToString();
    private readonly ConcurrentDictionary<string, long> _totals = new();
    private readonly MeterListener _listener = new();
    private Action? _onMeasurement;

    public MetricsTests()
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "GfpScopes.Buffers")
                listener.EnableMeasurementEvents(instrument);
        };
        _listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            if (tags[0] is { Key: "pool", Value: string pool } && pool == _poolName)
            {
                string key = instrument.Name + string.Concat(tags[1..].ToArray().Select(tag => $" {tag.Key}={tag.Value}"));
                _totals.AddOrUpdate(key, value, (_, total) => total + value);
                _onMeasurement?.Invoke();
            }
        });
        _listener.Start();
    }

    private IEnumerable<string> Totals => _totals.Select(total => $"{total.Key}: {total.Value}").Order(StringComparer.Ordinal);

    public void Dispose() => _listener.Dispose();

    [Fact]
    public void Counters_tell_what_reclaim_did()
    {
        using var pool = new ReclaimingPool(1000, _poolName);
        pool.Register(new ScriptedShrinker(_ => throw new IOException()));
        pool.Register(new ScriptedShrinker(_ => 50, Gfp.Io));
        FakeCache.In(pool, Gfp.Reclaim, pages: 0, name: "clean");
        FakeCache.In(pool, Gfp.Fs, pages: 10, name: "dirty");

        Assert.True(pool.TryRent(200, Gfp.Kernel, out _));
        Assert.False(pool.TryRent(200, Gfp.NoIo, out _));
        Assert.False(pool.TryRent(200, Gfp.NoWait, out _));

        string[] expected =
        [
            "gfpscopes.pool.reclaims mask=Kernel: 1",
            "gfpscopes.pool.reclaims mask=NoIo: 1",
            "gfpscopes.pool.refusals mask=NoIo: 1",
            "gfpscopes.pool.refusals mask=NoWait: 1",
            "gfpscopes.pool.shrinker.calls shrinker=ScriptedShrinker outcome=misreported: 1",
            "gfpscopes.pool.shrinker.calls shrinker=ScriptedShrinker outcome=threw: 2",
            "gfpscopes.pool.shrinker.calls shrinker=clean outcome=empty: 2",
            "gfpscopes.pool.shrinker.calls shrinker=dirty outcome=freed: 1",
            "gfpscopes.pool.shrinker.freed shrinker=dirty: 200",
        ];
        Assert.Equal(expected, Totals);
    }

    [Fact]
    public void Usage_and_limit_are_summed_over_the_live_pools_of_one_name()
    {
        using var first = new ReclaimingPool(1000, _poolName);
        using var second = new ReclaimingPool(500, _poolName);
        new ReclaimingPool(7, _poolName).Dispose();
        using IMemoryOwner<byte> one = first.Rent(30);
        using IMemoryOwner<byte> another = second.Rent(4);

        _listener.RecordObservableInstruments();

        string[] expected = ["gfpscopes.pool.limit: 1500", "gfpscopes.pool.usage: 34"];
        Assert.Equal(expected, Totals);
    }

    [Fact]
    public void The_meter_does_not_keep_an_abandoned_pool_alive()
    {
        WeakReference pool = Abandon(_poolName);
        GC.Collect();
        _listener.RecordObservableInstruments();

        Assert.False(pool.IsAlive);
        Assert.Empty(Totals);
    }

    [Fact]
    public void A_listener_that_rents_from_the_full_pool_is_not_called_again_for_that()
    {
        using var pool = new ReclaimingPool(1000, _poolName);
        using IMemoryOwner<byte> all = pool.Rent(1000);
        List<Exception?> inner = [];
        _onMeasurement = () => inner.Add(Record.Exception(() => pool.Rent(1)));

        Assert.False(pool.TryRent(1, Gfp.Kernel, out _));

        Assert.Equal(2, inner.Count);
        Assert.All(inner, refusal => Assert.Contains("made by a metrics listener", refusal?.Message));
    }

    [Fact]
    public void A_records_fields_stay_out_of_the_tags()
    {
        using var pool = new ReclaimingPool(1000, _poolName);
        pool.Register(new Remote("secret"));
        pool.Register(new Generic<string>("secret"));
        pool.Register(new FileLocal("secret"));
        pool.Register(new Named("secret"));
        using IMemoryOwner<byte> all = pool.Rent(1000);

        Assert.False(pool.TryRent(1, Gfp.Kernel, out _));

        IEnumerable<string> names = Totals.Where(total => total.Contains("shrinker=")).Select(total => total.Split(' ')[1]);
        Assert.Equal("shrinker=FileLocal shrinker=Generic`1 shrinker=Remote shrinker=chosen", string.Join(' ', names));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Abandon(string name) => new(new ReclaimingPool(1000, name));

    internal abstract record EmptyShrinker : IShrinker
    {
        public Gfp Needs => Gfp.Reclaim;

        public long Shrink(long bytes, Gfp mask) => 0;
    }

    private sealed record Remote(string Password) : EmptyShrinker;

    private sealed record Generic<T>(T Password) : EmptyShrinker;

    private sealed record Named(string Password) : EmptyShrinker
    {
        public override string ToString() => "chosen";
    }
}

file sealed record FileLocal(string Password) : MetricsTests.EmptyShrinker;
