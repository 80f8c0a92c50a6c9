namespace GfpScopes.Analyzers.Effects;

/// <summary>What a call to one method does to its caller's pairs. Immutable; it holds no syntax and no operation.</summary>
/// <param name="Outcomes">Each way out, if some pair changes in a way that a caller can follow exactly.</param>
/// <param name="Maybe">The changes that it may or may not make, with nothing to tell a caller which.</param>
internal sealed record Summary(ImmutableArray<Outcome> Outcomes, ImmutableArray<Change> Maybe)
{
    /// <summary>That of nearly every method: it leaves all pairs as they were.</summary>
    public static Summary Neutral { get; } = new(ImmutableArray<Outcome>.Empty, ImmutableArray<Change>.Empty);

    /// <summary>Where the search for a recursive method's summary starts: no way out is known yet.</summary>
    public static Summary NeverReturns { get; } = Neutral with { Unknown = "no way out is known yet" };

    /// <summary>Why it has changes that are not exact.</summary>
    public string? Unknown { get; init; }

    /// <summary>Whether it does nothing but open and close, so that a fix may run it where it did not run before.</summary>
    public bool DoesNothingElse { get; init; }

    public bool IsNeutral => ReferenceEquals(this, Neutral);

    public IEnumerable<Change> Exact => Outcomes.IsEmpty ? [] : Outcomes.SelectMany(outcome => outcome.Changes).Distinct();

    public IEnumerable<Change> AllChanges => Maybe.IsEmpty ? Exact : Exact.Concat(Maybe);

    /// <summary>The same changes, none of them exact.</summary>
    public Summary Blurred(string why) => IsNeutral ? this : new(
        ImmutableArray<Outcome>.Empty,
        AllChanges.Where(change => change.Kind is ChangeKind.Opens or ChangeKind.Closes)
            .Select(change => new Change(change.Kind, change.Pair, change.Path))
            .Distinct()
            .ToImmutableArray())
    { Unknown = why };

    public bool SaysSameAs(Summary other) => ReferenceEquals(this, other)
        || (Outcomes.Length == other.Outcomes.Length && Maybe.Length == other.Maybe.Length && ToString() == other.ToString());

    public override string ToString()
    {
        IEnumerable<string> lines = Outcomes.Select(outcome => outcome.ToString())
            .Concat(Maybe.Select(change => $"maybe: {change}"))
            .Concat(Unknown is null ? [] : [$"not exact, as {Unknown}"]);
        return IsNeutral ? "leaves all pairs as they were" : string.Join("\n", lines);
    }
}
