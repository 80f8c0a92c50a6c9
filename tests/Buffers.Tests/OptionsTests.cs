namespace GfpScopes.Buffers.Tests;

public sealed class OptionsTests
{
    [Fact]
    public void They_are_read_once()
    {
        var options = new ReclaimingPoolOptions { Name = "pages" };
        using var pool = new ReclaimingPool(1000, options);

        (options.Name, options.ReserveBytes) = ("other", 500);

        Assert.Equal("pages", pool.Name);
        Assert.True(pool.TryRent(1000, Gfp.NoWait, out _));
    }

    [Fact]
    public void They_can_be_given_without_their_types_name()
    {
        using var pool = new ReclaimingPool(1000, new() { Name = "pages" });

        Assert.Equal("pages", pool.Name);
    }

    [Fact]
    public void A_bad_one_is_named()
    {
        static string Message(ReclaimingPoolOptions options) =>
            Assert.ThrowsAny<ArgumentException>(() => new ReclaimingPool(1000, options)).Message;

        Assert.Contains("options", Message(null!));
        Assert.Contains("Name", Message(new() { Name = null! }));
        Assert.Contains("ReserveBytes", Message(new() { ReserveBytes = -1 }));
        Assert.Contains("ReserveBytes", Message(new() { ReserveBytes = 1000 }));
        Assert.Contains("DeadlockCheck", Message(new() { DeadlockCheck = TimeSpan.Zero }));
        Assert.Contains("RestrictedWaitLimit", Message(new() { RestrictedWaitLimit = TimeSpan.MaxValue }));
    }
}
