namespace GfpScopes.Analyzers.Pairs;

/// <summary>
/// One line of a pairs file. Lines with the same open are one pair with several closes, and opens whose
/// first-listed close is the same are one pair too. Value lines with the same <see cref="Name"/> are one setting.
/// </summary>
internal sealed record PairDefinition(MemberName Open, MemberName Close, PairOptions Options)
{
    /// <summary><c>name="write lock"</c>: what messages call the pair.</summary>
    public string? Name { get; init; }

    /// <summary><c>held=IsWriteLockHeld</c>: members of the open's type that are true, or above 0, while the pair is open.</summary>
    public ImmutableArray<string> Held { get; init; } = ImmutableArray<string>.Empty;

    /// <summary><c>free=CurrentCount</c>: members of the open's type that are false, or 0, while the pair is open.</summary>
    public ImmutableArray<string> Free { get; init; } = ImmutableArray<string>.Empty;

    /// <summary>
    /// <c>acquired=AbandonedMutexException</c>:
    /// the simple name of an exception that the open throws after it has succeeded.
    /// </summary>
    public string? AcquiredOn { get; init; }

    /// <summary><c>unless=NoTreePushOnOpen</c>: a member of a flags enum with which the open opens nothing.</summary>
    public string? Unless { get; init; }
}
