using GfpScopes.Analyzers.Flow;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A path that leaves the body with an entry.</summary>
internal readonly record struct Leak(Entry Entry, ExitKind Exit, SyntaxNode? Witness)
{
    /// <summary>Whether an exception leads to it, which the body itself catches and goes on from.</summary>
    public bool IsCaught { get; init; }
}

/// <summary>What the paths of a body showed. Whether it amounts to a fault is decided once all have been walked.</summary>
internal sealed class Observations
{
    public HashSet<(Site Open, Site Close)> Matches { get; } = [];

    /// <summary>Faults that one path proves.</summary>
    public HashSet<Finding> Findings { get; } = [];

    /// <summary>The opens and the debts that reach an exit.</summary>
    public HashSet<Leak> Leaks { get; } = [];

    /// <summary>The opens that only an unlikely exception leaves open, each with one place where it is thrown.</summary>
    public Dictionary<Site, SyntaxNode?> FarFetchedLeaks { get; } = [];

    /// <summary>Opens that a loop comes back to while they are open.</summary>
    public HashSet<Site> Repeated { get; } = [];

    /// <summary>Opens that other code took a part in, on some path.</summary>
    public HashSet<Site> Shared { get; } = [];

    /// <summary>Opens that an object or a delegate is made to close, each with where that may throw first.</summary>
    public Dictionary<Site, Location?> Entrusted { get; } = [];

    /// <summary>Closes that ran with a token of which the path knew nothing.</summary>
    public HashSet<Site> Blind { get; } = [];

    public HashSet<Site> Reached { get; } = [];

    public Dictionary<Site, SyntaxNode> FirstSuspensions { get; } = [];

    public Dictionary<IOperation, CallFacts> Calls { get; } = [];

    public bool CanReturn { get; set; }
}
