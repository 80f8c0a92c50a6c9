using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Throws;

/// <summary>Tells a sequence that lies in memory from one that runs code as it is enumerated.</summary>
internal static class Sequences
{
    public static bool MayBeLazy(ITypeSymbol? type) => type is { TypeKind: TypeKind.Interface }
        && type.Name is "IEnumerable" or "IOrderedEnumerable" or "IQueryable" or "IOrderedQueryable";

    public static bool IsCollection(ITypeSymbol type) =>
        type.AndSupertypes().Any(each => each.Name is "ICollection" or "IReadOnlyCollection");

    /// <summary>Whether it is a LINQ operator that does its work only when its result is enumerated.</summary>
    public static bool IsLazyQuery(IOperation operation) =>
        operation is IInvocationOperation { TargetMethod: var method }
        && method.ContainingNamespace?.Name == "Linq"
        && !method.ContainingType.IsNamed("Linq", "Queryable")
        && MayBeLazy(method.OriginalDefinition.ReturnType);

    /// <summary>Every expression that the sequence can come from. None if some are out of sight.</summary>
    public static List<IOperation> OriginsOf(IOperation sequence, SourceBodies sources, CancellationToken cancel)
    {
        IEnumerable<IOperation?> origins = sequence switch
        {
            ITranslatedQueryOperation query => [query.Operation],
            IConditionalOperation choice => [choice.WhenTrue, choice.WhenFalse],
            ICoalesceOperation choice => [choice.Value, choice.WhenNull],
            IConditionalAccessOperation access => [access.WhenNotNull],
            IConditionalAccessInstanceOperation instance => [instance.Accessed()],
            ILocalReferenceOperation local => ValuesOf(local),
            IMemberReferenceOperation reference => sources.ValuesOf(reference.Member, cancel),
            IInvocationOperation call when !call.TargetMethod.IsOverridable() => sources.ResultsOf(call.TargetMethod, cancel),
            _ => [],
        };
        List<IOperation?> found = [.. origins];
        return found.Contains(null) ? [] : [.. found.OfType<IOperation>()];
    }

    private static IEnumerable<IOperation?> ValuesOf(ILocalReferenceOperation local)
    {
        foreach (IOperation operation in local.Ancestors().LastOrDefault().Descendants())
        {
            if (operation is IVariableDeclaratorOperation declarator && declarator.Symbol.Is(local.Local))
            {
                if (declarator.GetVariableInitializer() is { } initializer)
                    yield return initializer.Value;
            }
            else if (operation is ILocalReferenceOperation use && use.Local.Is(local.Local) && use.IsChanged())
            {
                yield return (use.Parent as ISimpleAssignmentOperation)?.Value;
            }
        }
    }
}
