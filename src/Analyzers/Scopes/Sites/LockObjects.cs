using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Reads from how a semaphore or a mutex is constructed what it is for.</summary>
internal static class LockObjects
{
    /// <summary>A semaphore that starts at 0 counts events, and guards nothing.</summary>
    public static bool IsSignal(Resource resource, BodySites sites) =>
        resource.Pair.Has(PairOptions.Signal) && InitialStates(resource.Holder, sites.Member, sites.Cancel).Contains(0);

    /// <summary>Whether it is certain to guard something: any lock but a semaphore, or one with a single slot.</summary>
    public static bool IsMutual(Resource resource, BodySites sites) => resource.Pair.Has(PairOptions.Lock)
        && (!resource.Pair.Has(PairOptions.Signal) || InitialStates(resource.Holder, sites.Member, sites.Cancel).Distinct().ToArray() is [1]);

    public static bool IsMadeHere(ILocalSymbol local, BodySites sites) => sites.Member.SoleValueOf(local)?.Unwrap() is IObjectCreationOperation;

    /// <summary>The first argument of each construction that a variable is given: a count, or 1 for <c>true</c>. Null where it is no constant.</summary>
    public static IEnumerable<long?> InitialStates(ISymbol? variable, Member member, CancellationToken cancel)
    {
        SourceBodies sources = member.Sources;
        if (variable is null or IParameterSymbol || sources.Declaration(variable, cancel) is not { } declaration)
            return [];
        SyntaxNode scope = variable is ILocalSymbol
            ? member.Root.Operation.Syntax
            : declaration.FirstAncestorOrSelf<TypeDeclarationSyntax>() ?? declaration;
        bool isReadOnly = variable is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true };

        bool IsGivenToIt(SyntaxNode creation) => creation.Parent is AssignmentExpressionSyntax assignment
            ? assignment.Left.GetLastToken().ValueText == variable.Name
            : creation.Parent?.Parent == declaration;
        return scope.DescendantNodes(node => !isReadOnly || node is not MethodDeclarationSyntax)
            .OfType<BaseObjectCreationExpressionSyntax>()
            .Where(IsGivenToIt)
            .Select(creation => creation.ArgumentList?.Arguments.FirstOrDefault()?.Expression switch
            {
                null => null,
                LiteralExpressionSyntax { Token.Value: int count } => count,
                var other => sources.OperationAt(other, cancel)?.Number(),
            });
    }
}
