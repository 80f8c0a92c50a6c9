using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Tells which functions in source an expression of a delegate type can stand for.</summary>
internal sealed class DelegateValues(ScopeAnalysis analysis)
{
    private readonly ConcurrentDictionary<ISymbol, IMethodSymbol[]> _stored = new(SymbolEqualityComparer.Default);

    public IEnumerable<Handed> HandedIn(IArgumentOperation argument, Body body, CancellationToken cancel)
    {
        // To a List<Action>, a lambda is only an item.
        if (argument.Parameter is not { OriginalDefinition.Type.TypeKind: TypeKind.Delegate, Ordinal: int ordinal })
            return [];
        return body.OrdinalOf(argument.Value) is { } own
            ? [new(ordinal, null, own)]
            : FunctionsIn(argument.Value, body, cancel).Select(function => new Handed(ordinal, function));
    }

    public IMethodSymbol[] FunctionsIn(IOperation value, Body body, CancellationToken cancel)
    {
        IOperation named = (value.Unwrap() as IConditionalAccessInstanceOperation)?.Accessed() ?? value;
        if (named.Variable() is ILocalSymbol local)
            named = body.Member.SoleValueOf(local) ?? ListOf(local, named) ?? named;
        if (Delegates.FunctionOf(named) is { } function)
            return analysis.Sources.Owns(function) ? [function] : [];
        if (StorageIn(named.Unwrap(), body) is not { } storage || !analysis.Sources.Owns(storage))
            return [];

        StoredDelegates stored = new(analysis.Sources, analysis.Dispatch, cancel);
        return _stored.GetOrAdd(
            storage.OriginalDefinition,
            each => stored.In(each, ofAnyObject: each.ContainingType.AllInterfaces.Any(Allocations.IsShrinker)));
    }

    private static IOperation? ListOf(ILocalSymbol item, IOperation use) =>
        use.Ancestors().OfType<IForEachLoopOperation>().FirstOrDefault(loop => loop.Locals.Any(item.Is))?.Collection;

    /// <summary>A member, or a primary constructor's parameter, which is a field to the other members.</summary>
    private static ISymbol? StorageIn(IOperation value, Body body) => value switch
    {
        IMemberReferenceOperation reference => reference.Member,
        IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } made } kept }
            when !made.Is(body.Member.Root.Owner) => kept,
        _ => null,
    };
}
