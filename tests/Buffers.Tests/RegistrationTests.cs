namespace GfpScopes.Buffers.Tests;

public sealed class RegistrationTests : IDisposable
{
    private readonly ReclaimingPool _pool = new(1000);

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void A_function_is_a_shrinker_with_a_name()
    {
        FakeCache cache = FakeCache.Unregistered(_pool, pages: 10);
        IDisposable registration = _pool.Register("rows", Gfp.Io, (bytes, mask) => cache.Shrink(bytes, mask));

        Assert.Contains("kept out rows (needs Io)", Assert.Throws<InsufficientMemoryException>(() => _pool.Rent(1, Gfp.NoIo)).Message);
        Assert.True(_pool.TryRent(100, Gfp.NoFs, out _));
        registration.Dispose();
        Assert.False(_pool.TryRent(100, Gfp.NoFs, out _));
        Assert.Equal((100, Gfp.NoFs), Assert.Single(cache.Calls));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        Assert.Throws<ArgumentNullException>("shrinker", () => _pool.Register((IAsyncShrinker)null!));
        Assert.Throws<ArgumentNullException>("name", () => _pool.Register(null!, Gfp.Io, (_, _) => 0));
        Assert.Throws<ArgumentException>("name", () => _pool.Register(" ", Gfp.Io, (_, _) => 0));
        Assert.Throws<ArgumentException>("needs", () => _pool.Register("rows", (Gfp)8, (_, _) => 0));
        Assert.Throws<ArgumentNullException>("shrink", () => _pool.Register("rows", Gfp.Io, null!));
    }

    [Fact]
    public void Adding_and_removing_allocate_a_constant_amount_for_each_shrinker()
    {
        var shrinker = new FakeCache(Gfp.Fs);
        var registrations = new IDisposable[30_000];
        long before = GC.GetAllocatedBytesForCurrentThread();

        for (int i = 0; i < registrations.Length; i++)
            registrations[i] = _pool.Register(shrinker);
        Array.ForEach(registrations, registration => registration.Dispose());

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / registrations.Length, 1, 1000);
    }

    [Fact]
    public void Removals_keep_the_order_of_the_rest()
    {
        List<int> order = [];
        IDisposable[] registrations =
            [.. Enumerable.Range(0, 100).Select(i => _pool.Register(new ScriptedShrinker(_ => { order.Add(i); return 0; })))];
        for (int i = 0; i < registrations.Length; i++)
        {
            if (i % 25 != 0)
                registrations[i].Dispose();
        }

        using IMemoryOwner<byte> all = _pool.Rent(1000);
        Assert.False(_pool.TryRent(1, Gfp.Kernel, out _));

        Assert.Equal("0 25 50 75", string.Join(' ', order));
    }

    [Fact]
    public void A_refusal_stays_short_however_many_and_long_the_names()
    {
        string name = new('x', 100_000);
        using var pool = new ReclaimingPool(1, name);
        for (int i = 0; i < 1000; i++)
            pool.Register(name, Gfp.Fs, (_, _) => 0);
        using IMemoryOwner<byte> all = pool.Rent(1);

        string message = Assert.Throws<InsufficientMemoryException>(() => pool.Rent(1, Gfp.NoFs)).Message;

        Assert.EndsWith("and 992 more.", message);
        Assert.InRange(message.Length, 1, 2500);
    }
}
