using GfpScopes.Analyzers.Effects;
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

    /// <summary>
    /// Whether it is certain to guard something: any lock but a semaphore, a semaphore that starts with free slots,
    /// or one that the body takes for a guard.
    /// </summary>
    public static bool IsToBeGivenBack(Resource resource, BodySites sites) =>
        resource.Pair.Has(PairOptions.Lock)
        && (!resource.Pair.Has(PairOptions.Signal) || StartsWithSlots(resource, sites) || IsTakenForGuard(resource, sites));

    public static bool IsMadeHere(ILocalSymbol local, BodySites sites) =>
        sites.Member.SoleValueOf(local)?.Unwrap() is IObjectCreationOperation;

    /// <summary>
    /// The first argument of each construction that a variable is given: a count, or 1 for <c>true</c>.
    /// Null where it is no constant, but <see cref="long.MaxValue"/> for <c>new(size, size)</c>.
    /// </summary>
    public static IEnumerable<long?> InitialStates(ISymbol? variable, Member member, CancellationToken cancel) =>
        variable is ILocalSymbol && member.Sources.Declaration(variable, cancel) is { } declaration
            ? InitialStates(variable.Name, declaration, member.Root.Operation.Syntax, member.Sources, cancel)
            : InitialStates(variable, member.Sources, cancel);

    /// <summary>The same for a field or a property.</summary>
    public static IEnumerable<long?> InitialStates(ISymbol? holder, SourceBodies sources, CancellationToken cancel)
    {
        if (holder is not (IFieldSymbol or IPropertySymbol) || sources.Declaration(holder, cancel) is not { } declaration)
            return [];
        SyntaxNode scope = declaration.FirstAncestorOrSelf<TypeDeclarationSyntax>() ?? declaration;
        return InitialStates(holder.Name, declaration, scope, sources, cancel);
    }

    public static IEnumerable<long?> InitialStates(Declared? holder, SourceBodies sources, CancellationToken cancel) =>
        holder is null ? [] : InitialStates(holder.Name, holder.Syntax, holder.Owner.Declaration, sources, cancel);

    /// <summary>The same for a variable that only the code in <paramref name="scope"/> assigns.</summary>
    public static IEnumerable<long?> InitialStates(string name, SyntaxNode declaration, SyntaxNode scope, SourceBodies sources,
        CancellationToken cancel)
    {
        IEnumerable<ExpressionSyntax> assigned =
            from use in sources.NamesIn(scope, name, cancel)
            let assignment = use.Assignment()
            where assignment is not null
            select assignment.Right;
        return declaration.ChildNodes().OfType<EqualsValueClauseSyntax>().Select(initializer => initializer.Value)
            .Concat(assigned)
            .OfType<BaseObjectCreationExpressionSyntax>()
            .Select(creation => (creation.ArgumentList?.Arguments ?? default) switch
            {
                [] => null,
                [{ Expression: LiteralExpressionSyntax { Token.Value: int count } }, ..] => count,
                [var first, ..] all => sources.OperationAt(first.Expression, cancel)?.Number() ?? (StartsFull(all) ? long.MaxValue : null),
            });
    }

    private static bool StartsWithSlots(Resource semaphore, BodySites sites) =>
        InitialStates(semaphore.Holder, sites.Member, sites.Cancel).ToArray() is { Length: > 0 } counts && counts.All(count => count > 0);

    private static bool StartsFull(SeparatedSyntaxList<ArgumentSyntax> arguments) =>
        arguments is [var initial, var most] && initial.Expression.IsEquivalentTo(most.Expression, topLevel: false);

    private static bool IsTakenForGuard(Resource resource, BodySites sites) =>
        sites.Body is { Parent: null, Method: { } method }
        && sites.Around.Summaries.MayBeHelper(method.SpelledName())
        && sites.Around.Summaries.Of(method).Exact.Any(change => change.Carrier == Carrier.Guard && change.Pair == resource.Pair);
}
