using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Recognises a pool that is in no catalogue: a type with <c>T Rent()</c> and <c>void Return(T)</c>.</summary>
internal static class OwnPools
{
    private const PairOptions Options = PairOptions.Owned | PairOptions.Lenient | PairOptions.Optional;

    public static IEnumerable<HalfUse> HalvesAmong(
        List<IInvocationOperation> opens, List<IInvocationOperation> calls, Body body, Surroundings around) =>
        from alike in opens.GroupBy(call => (call.TargetMethod.Name, Type: call.Type?.Name))
        let first = alike.First()
        let close = CloseOf(first)
        where close is not null && !around.Analysis.Table.IsListed(first)
        let line = new PairDefinition(new("", alike.Key.Name), new("", close.Name), Options)
        let pair = new Pair($"result of '{alike.Key.Name}'", close.Name, ImmutableList.Create(line))
        from call in calls
        let isOpen = alike.Contains(call) && !UndeclaredPairs.IsOnPassingObject(call.Instance, body)
        where isOpen || (call.TargetMethod.Name == close.Name && !call.Arguments.IsEmpty)
        select new HalfUse(call, new(isOpen ? Role.Open : Role.Close, pair, line));

    private static IMethodSymbol? CloseOf(IInvocationOperation open) =>
        Verbs.OfPools.TryGetValue(open.TargetMethod.Name, out string? name)
        && open.Type is { IsReferenceType: true, TypeKind: not TypeKind.Error } type
            ? open.TargetMethod.ContainingType.MembersNamed(name).OfType<IMethodSymbol>()
                .FirstOrDefault(close =>
                    close is { ReturnsVoid: true, Parameters: [{ RefKind: RefKind.None } taken, ..] } && taken.Type.Is(type))
            : null;
}
