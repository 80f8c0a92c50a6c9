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
        IEnumerable<HalfUse> listed =
            from operation in body.Operations
            from half in around.Analysis.Table.OwnedHalvesOf(operation)
            select new HalfUse(operation, half);
        List<UndeclaredPair> found = [.. OwnedValue.Among([.. listed], body)];
        if (clues is null)
            return found;

        found.AddRange(OwnedValue.Among([.. OwnPools.HalvesIn(body, clues, around)], body));
        found.AddRange(NamedPair.In(body, clues, around));
        IEnumerable<IGrouping<ISymbol, IOperation>> members = body.Operations
            .Where(operation =>
                operation is IMemberReferenceOperation use && clues.Contains(use.Member.Name) && use.Variable() is not null)
            .GroupBy<IOperation, ISymbol>(use => use.Variable()!, SymbolEqualityComparer.Default);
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
