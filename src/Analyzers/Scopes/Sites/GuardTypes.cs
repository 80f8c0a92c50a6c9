using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Reads from the summaries of a type's members what its instances can do to a pair.</summary>
internal static class GuardTypes
{
    public static bool IsDisposal(ISymbol method) =>
        method is IMethodSymbol { Parameters.IsEmpty: true } && method.DisplayName() is "Dispose" or "DisposeAsync";

    /// <summary>Whether any of its methods closes the pair without opening it.</summary>
    public static bool HasCloser(ITypeSymbol? type, Pair pair, Surroundings around) =>
        ChangesOf(type, _ => true, around).Any(change => change.Kind == ChangeKind.Closes && change.Pair == pair);

    /// <summary>What disposing an instance does to the modes of a lock.</summary>
    public static IEnumerable<Change> OnDispose(ITypeSymbol? type, Pair pair, Surroundings around) =>
        ChangesOf(type, IsDisposal, around).Where(change => change.Pair.Family == pair.Family);

    public static IEnumerable<Change> ChangesOf(ITypeSymbol? type, Func<IMethodSymbol, bool> isWanted, Surroundings around) =>
        from each in type?.WithoutNullable()!.AndBases().Where(around.Analysis.Sources.Owns) ?? []
        from method in each.OriginalDefinition.GetMembers().OfType<IMethodSymbol>()
        where isWanted(method)
        from change in around.Summaries.Of(method).AllChanges
        select change;
}
