using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// How far a search goes from a held lock. Each step into another type multiplies the code to read, and makes it
/// less likely that the chain can really run, so it costs more than a step within a type.
/// </summary>
internal static class Budget
{
    public const int Whole = 12;

    /// <summary>The most implementations or handlers that one call is followed into.</summary>
    public const int MostTargets = 4;

    public const int WithinType = 1;

    private const int AcrossTypes = 3;

    public static int CostOf(INamedTypeSymbol? caller, ISymbol callee) =>
        callee.OutermostType().Is(caller?.OutermostType()) ? WithinType : AcrossTypes;
}
