namespace GfpScopes.Analyzers.Pairs;

/// <summary>What a member is to a pair.</summary>
/// <param name="Role">Its part.</param>
/// <param name="Pair">The pair.</param>
/// <param name="Line">The line that names it, with the options that hold for this member.</param>
internal sealed record Half(Role Role, Pair Pair, PairDefinition Line)
{
    /// <summary>Declared by an attribute, so that its signature decides whether it has a token.</summary>
    public bool IsAttributed { get; init; }

    /// <summary>The start of something that lasts until it is disposed, and is never reported on.</summary>
    public static Half Silent(string name, PairOptions options)
    {
        PairDefinition line = new(new(name, ""), new(name, "Dispose"), options | PairOptions.Scope);
        return new(Role.Open, new Pair(name, name, ImmutableList.Create(line)) { IsSilent = true }, line);
    }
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
