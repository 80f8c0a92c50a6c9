using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells when two access paths may name one object.</summary>
internal static class Aliases
{
    /// <summary>Whether what a callee names by its own path may be another resource of the caller's.</summary>
    public static bool MayBe(Resource named, Resource other, BodySites sites) =>
        named.Pair == other.Pair && MayBe(named.Path, other.Path, sites.Member.Sources, sites.Cancel);

    public static bool MayBe(AccessPath named, AccessPath other, SourceBodies sources, CancellationToken cancel)
    {
        if (named.Members.IsEmpty || other.Members.IsEmpty)
        {
            bool areBothVariables = named.Root == PathRoot.Variable && other.Root == PathRoot.Variable;
            return !areBothVariables && !IsMadeInPlace(named.Holder, other, sources, cancel);
        }

        ISymbol first = named.Members[^1], second = other.Members[^1];
        if (first.Is(second))
            return true;

        // A field that is given its object, rather than making it, may be given the other's.
        bool areSiblings = first.ContainingType.Is(second.ContainingType);
        return !areSiblings && !(IsFresh(first, sources, cancel) && IsFresh(second, sources, cancel));
    }

    /// <summary>A field with an object of its own is not the object of a local that has one too.</summary>
    private static bool IsMadeInPlace(ISymbol? holder, AccessPath other, SourceBodies sources, CancellationToken cancel) =>
        holder is not null && IsFresh(holder, sources, cancel) && other.Holder is { } second && IsFresh(second, sources, cancel);

    private static bool IsFresh(ISymbol holder, SourceBodies sources, CancellationToken cancel) =>
        sources.ValueOf(holder, cancel) is BaseObjectCreationExpressionSyntax;
}
