using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>Tells the methods that take a mask only to look it up, as in a table of counters, from allocators.</summary>
internal static class MaskLookups
{
    private enum Use
    {
        Other,
        Test,
        Key,
    }

    public static bool OnlyLooksUp(IMethodSymbol method, SourceBodies sources, Library library, CancellationToken cancel)
    {
        if (method.IsOverridable() || method.MethodKind == MethodKind.Constructor || Allocations.IgnoresMask(method))
            return false;
        if (Allocations.IsScope(method.ReturnType) && sources.Owns(method))
            return true;

        IOperation[] code = [.. sources.BodyOf(method, cancel).Descendants()];
        Use[] uses = [.. code.Where(each => each is IParameterReferenceOperation && Allocations.IsGfp(each.Type)).Select(UseOf)];
        if (uses.Length == 0 || uses.Contains(Use.Other) || code.Any(each => MayAllocate(each, library)))
            return false;

        // An allocator tests its mask too, but it gives memory, or changes what it keeps.
        bool givesAnswer = method.ReturnType is { TypeKind: TypeKind.Enum }
            or { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_String };
        bool changesNothing = !code.Any(each => each is IMemberReferenceOperation or IParameterReferenceOperation && each.IsChanged());
        return uses.All(use => use == Use.Key) ? givesAnswer || method.ReturnsVoid : givesAnswer && changesNothing;
    }

    /// <summary>Whether a mask only says what a shrinker needs, to <c>Register</c> or as its <c>Needs</c>.</summary>
    public static bool OnlySaysNeeds(IParameterSymbol parameter, SourceBodies sources, CancellationToken cancel)
    {
        if (!sources.Owns(parameter) || parameter.ContainingSymbol is not IMethodSymbol callee || callee.IsOverridable())
            return false;
        IOperation[] uses = [.. new Usages(sources, cancel).Of(parameter.OriginalDefinition)];
        bool IsKeptAsNeeds(IOperation use) => callee.ContainingType.AllInterfaces.Any(Allocations.IsShrinker)
            && (use.StoredIn() ?? use.SemanticModel?.GetEnclosingSymbol(use.Syntax.SpanStart, cancel)) is { Name: "Needs" or "get_Needs" };
        return uses.Length > 0 && uses.All(use =>
            use.Consumer() is IArgumentOperation { Parent: { } call } ? Allocations.IsRegistration(call) : IsKeptAsNeeds(use));
    }

    private static bool MayAllocate(IOperation operation, Library library) => operation switch
    {
        IArrayCreationOperation or IObjectCreationOperation { Parent: not IConversionOperation { Parent: IThrowOperation } } => true,
        IInvocationOperation call => call.TargetMethod.ContainingType.Name == "Memalloc"
            || library.Of(call) is not (Behaviour.Harmless or Behaviour.Unlikely or Behaviour.Collection),
        _ => false,
    };

    private static Use UseOf(IOperation mask)
    {
        while (mask.Consumer() is IBinaryOperation { Type.TypeKind: TypeKind.Enum } bits)
            mask = bits;
        return mask.Consumer() switch
        {
            IArrayElementReferenceOperation or IInterpolationOperation => Use.Key,
            IArgumentOperation { Parent: IPropertyReferenceOperation } => Use.Key,
            IArgumentOperation { Parameter.OriginalDefinition.Type: ITypeParameterSymbol, Parent: IInvocationOperation call } =>
                call.Consumer() is IExpressionStatementOperation && call.Arguments.Length == 1 ? Use.Other : Use.Key,
            IInvocationOperation or IBinaryOperation or IIsPatternOperation or ISwitchOperation or ISwitchExpressionOperation => Use.Test,
            _ => Use.Other,
        };
    }
}
