using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Gathers the undeclared pairs of a body.</summary>
internal static class UndeclaredPairs
{
    /// <param name="body">The body.</param>
    /// <param name="clues">The names that <see cref="Clues"/> found in its member. Null to infer nothing.</param>
    /// <param name="around">The code around it.</param>
    public static List<UndeclaredPair> In(Body body, HashSet<string>? clues, Surroundings around)
    {
        List<HalfUse> listed = [];
        List<IInvocationOperation> calls = [];
        List<IOperation> named = [];
        foreach (IOperation operation in body.Operations)
        {
            if (operation.Kind is OperationKind.Invocation)
                calls.Add((IInvocationOperation)operation);
            else if (operation.Kind is not (OperationKind.FieldReference or OperationKind.PropertyReference))
                continue;
            else if (clues?.Contains(((IMemberReferenceOperation)operation).Member.Name) == true && operation.Variable() is not null)
                named.Add(operation);
            if (around.Analysis.Table.OwnedHalvesOf(operation) is { Count: > 0 } halves)
                listed.AddRange(halves.Select(half => new HalfUse(operation, half)));
        }

        List<UndeclaredPair> found = [.. OwnedValue.Among([.. listed], body)];
        if (clues is null)
            return found;

        if (calls.FindAll(call => clues.Contains(call.TargetMethod.Name)) is { Count: > 0 } opens)
        {
            found.AddRange(OwnedValue.Among([.. OwnPools.HalvesAmong(opens, calls, body, around)], body));
            found.AddRange(NamedPair.Among(opens, calls, body, around));
        }

        IEnumerable<IGrouping<ISymbol, IOperation>> members =
            named.GroupBy<IOperation, ISymbol>(use => use.Variable()!, SymbolEqualityComparer.Default);
        foreach (IGrouping<ISymbol, IOperation> uses in members.Where(uses => !uses.Any(around.Analysis.Table.IsListed)))
        {
            IOperation[] lasting = [.. uses.Where(use => !IsOnPassingObject(use.Instance(), body))];
            if (((UndeclaredPair?)SavedValue.Of(uses.Key, lasting) ?? BusyFlag.Of(uses.Key, lasting)) is { } pair)
                found.Add(pair);
        }

        return found;
    }

    /// <summary>
    /// Whether it is an object that the body makes or disposes, or a copy. Leaving that in any state is a way to drop it.
    /// </summary>
    public static bool IsOnPassingObject(IOperation? receiver, Body body) => receiver switch
    {
        IInstanceReferenceOperation self => self.ReferenceKind != InstanceReferenceKind.ContainingTypeInstance,
        _ => receiver.Variable() is ILocalSymbol { IsRef: false } local
            && body.Declares(local)
            && (local.Type.IsValueType
                || (body.Member.SoleValueOf(local) is { } value
                    && (value.Unwrap() is IObjectCreationOperation || Neatness.IsUsed(value)))),
    };
}
