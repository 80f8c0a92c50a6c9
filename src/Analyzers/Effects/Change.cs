using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Effects;

internal enum ChangeKind
{
    Opens,
    Closes,

    /// <summary>The method asks, and finds that its caller has the pair open.</summary>
    FindsOpen,
    FindsClosed,
}

/// <summary>Where the token of an open goes, or that of a close comes from.</summary>
internal enum Carrier
{
    None,
    Result,

    /// <summary>The result is an object that closes the pair when it is disposed.</summary>
    Guard,

    /// <summary>The parameter or field at <see cref="Change.Token"/>.</summary>
    Path,
}

/// <summary>What a method does to one pair, as its caller sees it.</summary>
internal sealed record Change(ChangeKind Kind, Pair Pair, AccessPath Path)
{
    public Carrier Carrier { get; init; }

    public AccessPath? Token { get; init; }

    /// <summary>Whether a close leaves the variable at <see cref="Token"/> as it was, even if it could write to it.</summary>
    public bool KeepsToken { get; init; }

    public override string ToString()
    {
        string path = Path == AccessPath.None ? "" : $" on {Path}";
        string carrier = Carrier == Carrier.None ? "" : $" ({Token?.ToString() ?? Carrier.ToString()})";
        return $"{Kind} {Pair.Name}{path}{carrier}";
    }
}
