namespace GfpScopes.Buffers.Tests;

[Collection(nameof(Alone))]
public sealed class EnvironmentTests
{
    [Theory]
    [InlineData("1")]
    [InlineData("0")]
    [InlineData(null)]
    public void The_variable_turns_the_deadlock_check_on(string? value)
    {
        const string Variable = "GFPSCOPES_CHECK_RECLAIM";
        Environment.SetEnvironmentVariable(Variable, value);
        using var pool = new ReclaimingPool(1000);
        Environment.SetEnvironmentVariable(Variable, null);
        pool.Register("write-back", Gfp.Fs, (_, _) => throw new TimeoutException());

        Exception? failure = Record.Exception(() => pool.Rent(1));

        Assert.Equal(value == "1", failure is ReclaimDeadlockException);
    }
}
