namespace GfpScopes.Analyzers.Flow;

/// <summary>What one path knows of a value.</summary>
/// <param name="Set">What it may be.</param>
/// <param name="Origin">Where it came from.</param>
/// <param name="Token">For a token, what made it.</param>
internal readonly record struct Value(IntSet Set, Origin Origin = Origin.Unknown, object? Token = null)
{
    public static Value Unknown => new(IntSet.All);

    public bool HasSameOrigin(Value other) => Origin == other.Origin && Token == other.Token;
}

internal enum Origin
{
    Unknown,

    /// <summary>The code wrote each member of the set, so each can really occur.</summary>
    Literal,

    /// <summary>Computed from an unknown value by setting or clearing bits.</summary>
    Derived,

    Token,

    /// <summary>Computed from a token.</summary>
    ChangedToken,
}
