using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>Recognises the calls that allocate, and the library's marks on symbols.</summary>
internal static class Allocations
{
    private const string Library = "GfpScopes";

    public static IReadOnlyList<string> ShrinkerInterfaces { get; } = ["GfpScopes.IShrinker", "GfpScopes.Buffers.IAsyncShrinker"];

    public static bool IsPool(ITypeSymbol? type) => type.IsNamed("Buffers", "ReclaimingPool");

    public static bool IsScope(ITypeSymbol? type) => type.IsNamed(Library, "MemallocScope") || type.IsNamed(Library, "MemallocFlowScope");

    public static bool IsRegistration(IOperation call) => IsRegister(call.Callee());

    public static bool IsGfp(ITypeSymbol? type) => type is { TypeKind: TypeKind.Enum } && type.IsNamed(Library, "Gfp");

    /// <summary>Whether the argument hands a mask to an allocator, rather than to a helper or a generic container.</summary>
    public static bool IsMask(IArgumentOperation argument) =>
        argument.Parameter is { RefKind: RefKind.None or RefKind.In, ContainingSymbol: { ContainingType: { } type } callee } parameter
        && IsGfp(parameter.Type.WithoutNullable())
        && (IsGfp(parameter.OriginalDefinition.Type.WithoutNullable()) || type.TypeKind == TypeKind.Delegate)
        && !type.IsNamed(Library, "Memalloc")
        && !IsShrink(callee)
        && !IsRegister(callee)
        && !(callee is IMethodSymbol { IsExtensionMethod: true } extension && IsGfp(extension.Parameters[0].Type))
        && !(callee is IMethodSymbol { MethodKind: MethodKind.Constructor } && IsAttributeOrException(type))
        && !(callee is IMethodSymbol { IsStatic: true } helper && IsGfp(helper.ReturnType));

    private static bool IsAttributeOrException(INamedTypeSymbol type) =>
        type.AndBases().Any(each => each.Name is "Attribute" or "Exception");

    public static bool TakesMask(IOperation call)
    {
        foreach (IArgumentOperation argument in call.Arguments())
        {
            if (IsMask(argument))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether the call allocates with the full mask, whatever it is given, and has no <c>[MayReclaim]</c> to say
    /// so.
    /// </summary>
    public static bool UsesFullMask(IOperation call) => call.Callee() is { } callee
        && (IgnoresMask(callee)
            || (callee.Name == "Rent" && !TakesMask(call) && IsPool(call.Instance()?.Unwrap().Type ?? callee.ContainingType)));

    /// <summary>Whether an argument is <c>pool.Rent</c> as a method group, which takes no mask.</summary>
    public static bool IsGivenRent(IOperation call) => call.Arguments().Any(argument =>
        Delegates.Source(argument.Value) is IMethodReferenceOperation { Method: { Name: "Rent", Parameters.Length: 1 } rent } group
        && IsPool(group.Instance?.Type ?? rent.ContainingType));

    /// <summary>Whether it says so itself, or a method that it overrides or implements does.</summary>
    public static bool MayReclaim(IMethodSymbol callee) => IsMarked(callee, "MayReclaimAttribute");

    public static bool HasOwnMayReclaim(IMethodSymbol callee) => HasMark(callee, "MayReclaimAttribute");

    public static bool IgnoresMask(IMethodSymbol callee) => IsMarked(callee, "IgnoresGfpMaskAttribute");

    public static bool IsReclaimLock(ISymbol? symbol) => symbol?.Attribute(Library, "ReclaimLockAttribute") is not null;

    /// <summary>The scope that allocations need under this field, property or transaction type; none if it is unmarked.</summary>
    public static Restriction NeededUnder(ISymbol? symbol)
    {
        IEnumerable<ISymbol?> marked = symbol is ITypeSymbol type ? type.AndSupertypes() : new[] { symbol };
        return marked.Select(each => each?.Attribute(Library, "ReclaimLockAttribute")?.ConstructorArguments.FirstOrDefault().Value)
            .OfType<int>().Select(bits => MaskBits.Protecting(bits)).FirstOrDefault();
    }

    public static bool IsShrinker(ITypeSymbol type) => type.IsNamed(Library, "IShrinker") || type.IsNamed("Buffers", "IAsyncShrinker");

    public static bool IsShrink(ISymbol member) =>
        member is IMethodSymbol { Parameters.Length: 2 or 3 } method
        && method.DisplayName() is "Shrink" or "ShrinkAsync"
        && method.AndDeclarationsAbove().Any(each => IsShrinker(each.ContainingType));

    private static bool IsRegister(ISymbol? callee) => callee is { Name: "Register" } && IsPool(callee.ContainingType);

    private static bool IsMarked(IMethodSymbol method, string attribute) =>
        method.AndDeclarationsAbove().Any(each => HasMark(each, attribute));

    private static bool HasMark(IMethodSymbol method, string attribute) =>
        (method.Attribute(Library, attribute) ?? method.AssociatedSymbol?.Attribute(Library, attribute)) is not null;
}
