using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A pair on one receiver, within one body.</summary>
/// <param name="pair">The kind of pair.</param>
/// <param name="key">Equal for every spelling of the receiver; empty where there is none.</param>
/// <param name="receiver">The lock or other object, if the pair has one.</param>
internal sealed class Resource(Pair pair, string key, IOperation? receiver)
{
    public Pair Pair { get; } = pair;

    public string Key { get; } = key;

    public IOperation? Receiver { get; } = receiver;

    /// <summary>Shared by the modes of one lock, and by the pairs that nest on one receiver.</summary>
    public string Owner { get; } = pair.Family + "/" + key;

    /// <summary>The variables that the receiver is spelt with.</summary>
    public IReadOnlyList<ISymbol> Dependencies { get; init; } = [];

    public List<Site> Opens { get; } = [];

    public List<Site> Closes { get; } = [];

    /// <summary>The code does not tell how often this is open: it is counted, or its receiver changes.</summary>
    public bool IsUnknowable { get; set; }

    /// <summary>Something that is not followed, such as a lambda, closes it.</summary>
    public bool IsClosedElsewhere { get; set; }
}
