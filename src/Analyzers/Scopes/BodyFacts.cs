namespace GfpScopes.Analyzers.Scopes;

/// <summary>All that is known about the pairs of one method, accessor, lambda or local function.</summary>
internal sealed class BodyFacts(ISymbol owner, SyntaxNode syntax)
{
    public ISymbol Owner { get; } = owner;

    public SyntaxNode Syntax { get; } = syntax;

    /// <summary>Why the body could not be followed to its end. If set, the rest is empty.</summary>
    public string? GaveUpBecause { get; init; }

    /// <summary>Every half, in source order. A <c>lock</c> statement has none.</summary>
    public ImmutableArray<Site> Sites { get; init; } = ImmutableArray<Site>.Empty;

    /// <summary>Each open with each close that ends it on some path, rightly or wrongly.</summary>
    public ImmutableArray<(Site Open, Site Close)> Matches { get; init; } = ImmutableArray<(Site, Site)>.Empty;

    public ImmutableArray<Finding> Findings { get; init; } = ImmutableArray<Finding>.Empty;

    public ImmutableArray<Silence> Silences { get; init; } = ImmutableArray<Silence>.Empty;

    /// <summary>What is open at each reachable call. Filled only where the compilation uses <c>Gfp</c>.</summary>
    public ImmutableArray<CallFacts> Calls { get; init; } = ImmutableArray<CallFacts>.Empty;
}
