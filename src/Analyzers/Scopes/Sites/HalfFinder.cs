using System.Collections.Concurrent;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>An operation that plays a part in a pair.</summary>
/// <param name="Operation">The call or the property access.</param>
/// <param name="Half">Its part.</param>
/// <param name="Wrapper">Set if it calls a method of the user's that stands for the half.</param>
/// <param name="Guarded">The lock, if it calls a method that takes one and returns a guard object.</param>
internal sealed record HalfUse(IOperation Operation, Half Half, Wrapper? Wrapper = null, IOperation? Guarded = null);

/// <summary>Recognises halves: those that are listed or marked, wrappers around them, and the start of a transaction.</summary>
internal sealed class HalfFinder
{
    private readonly Wrappers? _wrappers;
    private readonly Guards? _guards;
    private readonly ConcurrentDictionary<ITypeSymbol, Half?> _transactions = new(SymbolEqualityComparer.Default);

    public HalfFinder(PairTable table, SourceBodies sources)
    {
        (Table, Sources) = (table, sources);
        _wrappers = table.Uses(LibraryUse.Scopes | LibraryUse.PairMarks) ? new(table, sources) : null;
        _guards = table.Uses(LibraryUse.Masks) ? new(table, sources) : null;
    }

    public PairTable Table { get; }

    public SourceBodies Sources { get; }

    public void Collect(IOperation operation, List<HalfUse> found, CancellationToken cancel)
    {
        if (operation.Kind is OperationKind.Invocation or OperationKind.PropertyReference)
        {
            IReadOnlyList<Half> halves = Table.HalvesOf(operation);
            for (int i = 0; i < halves.Count; i++)
                found.Add(new(operation, halves[i]));
            if (halves.Count > 0)
                return;
            if (operation is IInvocationOperation call && _wrappers?.Of(call, cancel) is { } wrapper)
            {
                found.Add(new(operation, wrapper.Half, wrapper));
                return;
            }
        }

        if (Table.Uses(LibraryUse.ReclaimLocks) && operation.Kind is OperationKind.Invocation or OperationKind.ObjectCreation or OperationKind.Await
            && IsKept(operation)
            && TransactionOf(operation.Type, cancel) is { } start)
        {
            found.Add(new(operation, start));
        }
        else if (operation.Kind is OperationKind.Invocation or OperationKind.ObjectCreation && _wrappers?.ScopeLeftOpenBy(operation, cancel) is { } scope)
        {
            found.Add(new(operation, scope));
        }
        else if (operation is IInvocationOperation helper && _guards?.LockTakenBy(helper, cancel) is { } guarded)
        {
            found.Add(new(operation, _guards.Half, Guarded: guarded));
        }
    }

    private static bool IsKept(IOperation value)
    {
        while (value.Consumer() is (IConditionalOperation { Type: not null } or ICoalesceOperation) and var choice)
            value = choice;
        return value.Consumer() is IUsingOperation or IVariableInitializerOperation or ISimpleAssignmentOperation { Target: ILocalReferenceOperation };
    }

    private Half? TransactionOf(ITypeSymbol? type, CancellationToken cancel)
    {
        if (type is not INamedTypeSymbol { SpecialType: SpecialType.None })
            return null;
        type = type.OriginalDefinition;
        if (_transactions.TryGetValue(type, out Half? start))
            return start;
        if (Allocations.NeededUnder(type) != Restriction.None)
        {
            // A transaction that opens a scope for its lifetime covers what is allocated in it.
            start = Half.Silent(type.Name, PairOptions.Lock | (_wrappers?.ScopeKeptBy(type.GetMembers().OfType<IMethodSymbol>(), cancel) ?? PairOptions.None));
        }

        return _transactions.GetOrAdd(type, start);
    }
}
