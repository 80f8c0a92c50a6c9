namespace GfpScopes.Analyzers.Flow;

/// <summary>A variable, or an expression without effects, whose value a path can learn and remember.</summary>
internal sealed class Term(int id, IntSet domain, Stability stability, IReadOnlyList<ISymbol> dependencies)
{
    public int Id { get; } = id;

    public IntSet Domain { get; } = domain;

    public Stability Stability { get; } = stability;

    /// <summary>Writing to any of these changes the term.</summary>
    public IReadOnlyList<ISymbol> Dependencies { get; } = dependencies;

    public Retention Retention { get; set; }

    /// <summary>Whether some test or event depends on it. Other terms are not stored.</summary>
    public bool IsNeeded { get; set; }

    public bool CarriesToken { get; set; }

    /// <summary>Whether it matters that a value was written rather than learnt. Paths merge more often where it does not.</summary>
    public bool KeepsOrigin { get; set; }
}

/// <summary>Who can change an expression's value, from the narrowest to the widest.</summary>
internal enum Stability
{
    /// <summary>Only an assignment in the body.</summary>
    Own,

    /// <summary>Other code too: a mutable field, a property, a local that a lambda writes.</summary>
    Shared,

    /// <summary>It holds a method call, which may answer differently each time.</summary>
    Call,
}

/// <summary>How long a path trusts what it has learnt of a term.</summary>
internal enum Retention
{
    Always,
    UntilOpen,
    UntilCall,
    Never,
}
