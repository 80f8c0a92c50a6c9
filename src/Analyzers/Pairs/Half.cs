namespace GfpScopes.Analyzers.Pairs;

/// <summary>What a member is to a pair.</summary>
/// <param name="Role">Its part.</param>
/// <param name="Pair">The pair.</param>
/// <param name="Line">The line that names it, with the options that hold for this member.</param>
internal sealed record Half(Role Role, Pair Pair, PairDefinition Line)
{
    /// <summary>Declared by an attribute, so that its signature decides whether it has a token.</summary>
    public bool IsAttributed { get; init; }
}

internal enum Role
{
    /// <summary>Opens the pair; for a setting, reads it.</summary>
    Open,

    /// <summary>Closes the pair; for a setting, writes or resets it.</summary>
    Close,

    /// <summary>Is true, or above 0, while the pair is open.</summary>
    Held,

    /// <summary>Is false, or 0, while the pair is open.</summary>
    Free,
}
