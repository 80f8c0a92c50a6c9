using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A pair on one object, within one body.</summary>
/// <param name="pair">The kind of pair.</param>
/// <param name="path">The lock or other object.</param>
/// <param name="group">Shared by the modes of one lock, and by the pairs that nest on one object.</param>
internal sealed class Resource(Pair pair, AccessPath path, int group)
{
    public Pair Pair { get; } = pair;

    public AccessPath Path { get; } = path;

    public int Group { get; } = group;

    /// <summary>The variable, field or property that holds the object, if one does.</summary>
    public ISymbol? Holder => Path.Holder;

    /// <summary>The object, where the body itself names it. Null if only its callees do, or the pair has none.</summary>
    public IOperation? Receiver { get; set; }

    /// <summary>The variables that the object is spelt with.</summary>
    public IReadOnlyList<ISymbol> Dependencies { get; init; } = [];

    public List<Site> Opens { get; } = [];

    public List<Site> Closes { get; } = [];

    /// <summary>Why the code does not tell how often this is open, if it does not.</summary>
    public string? UnknowableBecause { get; private set; }

    public bool IsUnknowable => UnknowableBecause is not null;

    /// <summary>Whether a close that is not followed, such as one through another name, may be a close of this.</summary>
    public bool IsClosedElsewhere { get; set; }

    /// <summary>For a pair that nobody declared, what it rests on.</summary>
    public UndeclaredPair? Evidence { get; set; }

    public void GiveUp(string? reason) => UnknowableBecause ??= reason;
}
