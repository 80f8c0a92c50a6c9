using System.Collections.Concurrent;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>An operation that plays a part in a pair.</summary>
/// <param name="Operation">The call or the property access.</param>
/// <param name="Half">Its part.</param>
internal sealed record HalfUse(IOperation Operation, Half Half);

/// <summary>Recognises the halves that are declared: in a pairs file, by an attribute, or by the type of a transaction.</summary>
internal sealed class HalfFinder(PairTable table, SourceBodies sources, LibraryFacts facts)
{
    private readonly ConcurrentDictionary<ITypeSymbol, Half?> _transactions = new(SymbolEqualityComparer.Default);
    private readonly Half _foreignScope = Half.Silent("scope", PairOptions.NoIo);

    public SourceBodies Sources => sources;

    public LibraryFacts Facts => facts;

    public void Collect(IOperation operation, List<HalfUse> found)
    {
        if (operation.Kind is OperationKind.Invocation or OperationKind.PropertyReference or OperationKind.FieldReference
            or OperationKind.ObjectCreation)
        {
            IReadOnlyList<Half> halves = table.HalvesOf(operation);
            for (int i = 0; i < halves.Count; i++)
                found.Add(new(operation, halves[i]));
            if (halves.Count > 0)
                return;
        }

        if (!table.Uses(LibraryUse.Masks))
            return;
        if (operation.Kind is not (OperationKind.Invocation or OperationKind.ObjectCreation or OperationKind.Await))
            return;
        if (table.Uses(LibraryUse.ReclaimLocks) && IsKept(operation) && TransactionOf(operation.Type) is { } start)
            found.Add(new(operation, start));
        else if (IsScopeOfUnknownKind(operation))
            found.Add(new(operation, _foreignScope));
    }

    private static bool IsKept(IOperation value)
    {
        while (value.Consumer() is (IConditionalOperation { Type: not null } or ICoalesceOperation) and var choice)
            value = choice;
        return value.Consumer()
            is IUsingOperation or IVariableInitializerOperation or ISimpleAssignmentOperation { Target: ILocalReferenceOperation };
    }

    private bool IsScopeOfUnknownKind(IOperation call) =>
        Allocations.IsScope(call.Type)
        && call is IInvocationOperation { TargetMethod: var callee }
        && (!sources.Owns(callee) || callee.IsAbstract);

    private Half? TransactionOf(ITypeSymbol? type) => type is INamedTypeSymbol { SpecialType: SpecialType.None }
        ? _transactions.GetOrAdd(type.OriginalDefinition,
            each => Allocations.NeededUnder(each) == Restriction.None ? null : Half.Silent(each.Name, PairOptions.Lock))
        : null;
}
