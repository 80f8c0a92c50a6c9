using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP205: a method that other assemblies can call enters reclaim, and does not say so.</summary>
internal sealed class DeclarationRule(ScopeAnalysis analysis, ReclaimPaths paths)
{
    private readonly bool _applies = analysis.Table.Uses(LibraryUse.Masks)
        && analysis.Sources.Compilation.Options.OutputKind is OutputKind.DynamicallyLinkedLibrary;

    public Diagnostic? Report(ISymbol owner, CancellationToken cancel) =>
        _applies
        && owner is IMethodSymbol method
        && paths.RentersWithout(Restriction.NoFs, cancel).Chains.TryGetValue(method.Definition(), out Chain? chain)
            ? Report(method, chain, cancel)
            : null;

    private Diagnostic? Report(IMethodSymbol method, Chain chain, CancellationToken cancel)
    {
        // A method that takes a mask is an allocation already, and a shrinker's rents start no reclaim.
        if (method.Parameters.Any(parameter => Allocations.IsGfp(parameter.Type.WithoutNullable())))
            return null;
        IMethodSymbol? unmarked = method.AndDeclarationsAbove().FirstOrDefault(declared =>
            declared.IsVisibleOutside() && !Allocations.MayReclaim(declared) && NameOf(declared, cancel) is not null);
        if (unmarked is null || NameOf(method, cancel) is not { } name)
            return null;
        string where = unmarked.Is(method) ? "it" : $"'{unmarked.ContainingType.Name}.{unmarked.DisplayName()}'";
        return new Report(Descriptors.UndeclaredReclaim, name) { Subject = NameOf(unmarked, cancel), Hops = [.. chain.Places] }
            .Saying(method.DisplayName(), chain.ToString(), where);
    }

    /// <summary>
    /// The name of the declaration that can take the attribute. An accessor speaks for itself only if there are
    /// two.
    /// </summary>
    private Location? NameOf(IMethodSymbol method, CancellationToken cancel) => analysis.Sources.Declaration(method, cancel) switch
    {
        AccessorDeclarationSyntax { Parent: AccessorListSyntax { Accessors.Count: > 1 } } accessor => accessor.Keyword.GetLocation(),
        AccessorDeclarationSyntax or ArrowExpressionClauseSyntax => method.AssociatedSymbol?.Locations.FirstOrDefault(),
        MethodDeclarationSyntax declaration => declaration.Identifier.GetLocation(),
        BaseMethodDeclarationSyntax => method.Locations.FirstOrDefault(),
        _ => null,
    };
}
