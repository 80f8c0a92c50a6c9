namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Statements in a row that can move into another function, and leave each fault a definite line.</summary>
/// <param name="Body">The statements.</param>
/// <param name="Whole">The pairs that move with all their halves. Their faults move too.</param>
/// <param name="Lone">The one half whose pair stays behind. The call takes its place.</param>
internal sealed record Stretch(Block Body, Pair[] Whole, Statement? Lone)
{
    /// <returns>Null if the statements cannot move.</returns>
    public static Stretch? Of(Block body, Block method, Fault[] faults)
    {
        Statement[] inside = [.. body.Descendants];
        Statement[] outside = [.. method.Descendants.Except<Statement>(inside, ReferenceEqualityComparer.Instance)];
        Pair[] whole = [.. inside.OfType<Open>().Select(open => open.Pair).Where(pair => !outside.Any(other => Concerns(other, pair)))];
        Statement[] lone = [.. inside.Where(statement => statement is Open or Close && !whole.Any(pair => Concerns(statement, pair)))];
        bool usesOuterFlag = inside.Any(statement =>
            statement is SetFlag or If { Condition: Flag { Index: > 0 } } && !whole.Any(pair => Concerns(statement, pair)));
        if (usesOuterFlag || inside.Any(statement => statement is Jump or Label || !CanMove(statement, method)))
            return null;

        // A fault must not depend on what the rest of the method knows of the inputs.
        Fault[] moved = [.. faults.Where(fault => whole.Contains(fault.Pair))];
        return lone switch
        {
            [] when Expectation.For(body).Faults.ToHashSet().SetEquals(moved) => new(body, whole, null),
            [var half] when whole.Length == 0 && StandsForHalf(body, half) => new(body, whole, half),
            _ => null,
        };
    }

    /// <summary>The walk passes a lock that is never released, but a helper that takes one rightly has a warning of its own.</summary>
    public static bool CanMove(Statement statement, Block method) =>
        statement is not Open { Pair: { IsLock: true } pair } || method.Descendants.OfType<Close>().Any(close => close.Pair == pair);

    /// <summary>The half must always run. What throws after an open would be the helper's own fault.</summary>
    private static bool StandsForHalf(Block body, Statement half) => body.Statements.Contains(half) && half switch
    {
        Open open => open.Succeeded is null && body.Statements.SkipWhile(other => other != half).Skip(1).All(IsHarmless),
        _ => half is Close { Constant: false },
    };

    private static bool IsHarmless(Statement statement) => statement is Work { MayThrow: false };

    /// <summary>A flag has the number of the pair that it tracks.</summary>
    private static bool Concerns(Statement statement, Pair pair) => statement switch
    {
        Open open => open.Pair == pair,
        Close close => close.Pair == pair,
        SetFlag set => set.Flag.Index == pair.Id,
        If { Condition: Flag flag } => flag.Index == pair.Id,
        _ => false,
    };
}
