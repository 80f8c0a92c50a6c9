using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;

namespace GfpScopes.Analyzers.Calls;

/// <summary>The functions of a compilation that can enter reclaim without one kind of scope. Immutable.</summary>
/// <param name="Level">That scope.</param>
/// <param name="Chains">How each of them gets to an allocation.</param>
/// <param name="Bodies">All that allocate or call one of them, under a scope or not.</param>
/// <param name="IsComplete">False if some code that may be one of them could not be read.</param>
internal sealed record Renters(
    Restriction Level, IReadOnlyDictionary<IMethodSymbol, Chain> Chains, IReadOnlyList<Body> Bodies, bool IsComplete)
{
    public bool MayHave(IMethodSymbol function) => !IsComplete || Chains.ContainsKey(function);
}
