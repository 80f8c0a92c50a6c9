namespace GfpScopes.Analyzers.Symbols;

internal static class SymbolExtensions
{
    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    /// <summary>Whether this is the top-level type <paramref name="name"/> in a namespace whose last part is <paramref name="space"/>.</summary>
    public static bool IsNamed(this ITypeSymbol? type, string space, string name) =>
        type is { ContainingType: null } && type.Name == name && type.ContainingNamespace?.Name == space;

    public static bool IsInSource(this ISymbol symbol) => !symbol.OriginalDefinition.DeclaringSyntaxReferences.IsEmpty;

    public static bool IsOverridable(this ISymbol member) =>
        (member.IsAbstract || member.IsVirtual || member.IsOverride) && !member.IsSealed && member.ContainingType is not { IsSealed: true };

    public static bool IsInteger(this ITypeSymbol type) => type.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_UInt64;

    public static bool IsBoolean(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    public static ITypeSymbol? WithoutNullable(this ITypeSymbol? type) => type.IsNullable() ? ((INamedTypeSymbol)type!).TypeArguments[0] : type;

    public static bool IsTask(this ITypeSymbol? type) => type.IsNamed("Tasks", "Task") || type.IsNamed("Tasks", "ValueTask");

    /// <summary>What awaiting a task gives, or the type itself if it is no task. Null for no result.</summary>
    public static ITypeSymbol? Awaited(this ITypeSymbol type) =>
        type.IsTask() ? ((INamedTypeSymbol)type).TypeArguments.FirstOrDefault() : type.SpecialType == SpecialType.System_Void ? null : type;

    public static bool IsDisposable(this ITypeSymbol? type) =>
        type is not null && type.AndSupertypes().Any(each => each.Name is "IDisposable" or "IAsyncDisposable" || (each.IsRefLikeType && !each.GetMembers("Dispose").IsEmpty));

    /// <summary>The type, its bases and its interfaces; for a type parameter, those of its constraints.</summary>
    public static IEnumerable<ITypeSymbol> AndSupertypes(this ITypeSymbol type)
    {
        if (type is ITypeParameterSymbol parameter)
            return parameter.ConstraintTypes.SelectMany(constraint => constraint is ITypeParameterSymbol ? [] : constraint.AndSupertypes());
        return AndBases(type).Concat(type.AllInterfaces);
    }

    public static IEnumerable<ITypeSymbol> AndBases(this ITypeSymbol type)
    {
        for (ITypeSymbol? each = type; each is not null; each = each.BaseType)
            yield return each;
    }

    public static AttributeData? Attribute(this ISymbol symbol, string space, string name)
    {
        foreach (AttributeData attribute in symbol.GetAttributes())
        {
            if (attribute.AttributeClass.IsNamed(space, name))
                return attribute;
        }

        return null;
    }

    /// <summary>The method, those it overrides, and the interface methods that it implements.</summary>
    public static IEnumerable<IMethodSymbol> AndDeclarationsAbove(this IMethodSymbol method)
    {
        for (IMethodSymbol? each = method; each is not null; each = each.OverriddenMethod)
            yield return each;
        foreach (IMethodSymbol implemented in method.ExplicitInterfaceImplementations)
            yield return implemented;
        if (method is not { IsStatic: false, DeclaredAccessibility: Accessibility.Public, ContainingType: { } type })
            yield break;
        foreach (INamedTypeSymbol contract in type.AllInterfaces)
        {
            foreach (ISymbol member in contract.GetMembers(method.Name))
            {
                if (member is IMethodSymbol declared && method.Is(type.FindImplementationForInterfaceMember(declared)))
                    yield return declared;
            }
        }
    }

    public static INamedTypeSymbol? OutermostType(this ISymbol symbol)
    {
        INamedTypeSymbol? type = symbol as INamedTypeSymbol ?? symbol.ContainingType;
        while (type?.ContainingType is { } outer)
            type = outer;
        return type;
    }

    public static ITypeSymbol? VariableType(this ISymbol symbol) => symbol switch
    {
        ILocalSymbol local => local.Type,
        IParameterSymbol parameter => parameter.Type,
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        _ => null,
    };

    /// <summary>The name that a reader knows the member by.</summary>
    public static string DisplayName(this ISymbol symbol) => symbol switch
    {
        IMethodSymbol { AssociatedSymbol: { } property } => property.Name,
        IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } => "new " + symbol.ContainingType.Name,
        IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } => "lambda in " + symbol.ContainingSymbol.DisplayName(),
        IMethodSymbol { Name: "<Main>$" } => "Main",
        _ => symbol.Name.Substring(symbol.Name.LastIndexOf('.') + 1),
    };
}
