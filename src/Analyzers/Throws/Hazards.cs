namespace GfpScopes.Analyzers.Throws;

/// <summary>What can throw in a piece of code.</summary>
/// <param name="Risk">The highest risk among its own operations.</param>
/// <param name="Callees">The methods in source that it runs, which have hazards of their own.</param>
internal sealed record Hazards(Risk Risk, ImmutableArray<IMethodSymbol> Callees);
