namespace GfpScopes.Analyzers.Symbols;

internal static class SymbolExtensions
{
    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    /// <summary>
    /// Whether this is the top-level type <paramref name="name"/> in a namespace whose last part is
    /// <paramref name="space"/>.
    /// </summary>
    public static bool IsNamed(this ITypeSymbol? type, string space, string name) =>
        type is { ContainingType: null } && type.Name == name && type.ContainingNamespace?.Name == space;

    /// <summary>Whether another assembly can name the symbol.</summary>
    public static bool IsVisibleOutside(this ISymbol symbol)
    {
        for (ISymbol? each = symbol; each is not (null or INamespaceSymbol); each = each.ContainingSymbol)
        {
            if (each.DeclaredAccessibility is Accessibility.Private or Accessibility.Internal or Accessibility.ProtectedAndInternal)
                return false;
        }

        return true;
    }

    /// <summary>Whether a Release build leaves out the calls to a method, as it does those to <c>Debug.Assert</c>.</summary>
    public static bool IsDroppedFromRelease(this IMethodSymbol method) =>
        method.IsConditional && !method.GetAttributes().Any(NamesTrace);

    private static bool NamesTrace(AttributeData attribute) =>
        attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: "TRACE" }];

    /// <summary>One symbol for all the forms of a method: constructed, reduced, or the two parts of a partial one.</summary>
    public static IMethodSymbol Definition(this IMethodSymbol method)
    {
        method = (method.ReducedFrom ?? method).OriginalDefinition;
        return method.PartialDefinitionPart ?? method;
    }

    /// <summary>The word that a use of the member has: its property's name for an accessor, its type's for a constructor.</summary>
    public static string SpelledName(this IMethodSymbol method)
    {
        string name = method.MethodKind == MethodKind.Constructor ? method.ContainingType.Name : (method.AssociatedSymbol ?? method).Name;
        return name.Substring(name.LastIndexOf('.') + 1);
    }

    public static bool IsCalledOnlyInItsType(this IMethodSymbol method) =>
        method.DeclaredAccessibility == Accessibility.Private && method.ExplicitInterfaceImplementations.IsEmpty;

    public static bool IsUnreachableException(this ITypeSymbol? type) => type?.Name == "UnreachableException";

    /// <summary>The nearest method of that name with no parameter, in the type or above it.</summary>
    public static IMethodSymbol? MethodNamed(this ITypeSymbol type, string name) => type.AndSupertypes()
        .SelectMany(each => each.GetMembers(name))
        .OfType<IMethodSymbol>()
        .FirstOrDefault(method => method.Parameters.IsEmpty);

    public static IMethodSymbol? DisposeMethod(this ITypeSymbol type) => type.MethodNamed("Dispose");

    /// <summary>The types in a namespace or a type at any depth, each before those nested in it.</summary>
    public static IEnumerable<INamedTypeSymbol> AllTypes(this INamespaceOrTypeSymbol container)
    {
        Stack<INamespaceOrTypeSymbol> pending = new([container]);
        while (pending.Count > 0)
        {
            INamespaceOrTypeSymbol next = pending.Pop();
            if (next is INamedTypeSymbol type)
                yield return type;
            IEnumerable<INamespaceOrTypeSymbol> inner = next is INamespaceSymbol space ? space.GetMembers() : next.GetTypeMembers();
            foreach (INamespaceOrTypeSymbol each in inner.Reverse())
                pending.Push(each);
        }
    }

    public static bool IsOverridable(this ISymbol member) =>
        (member.IsAbstract || member.IsVirtual || member.IsOverride) && !member.IsSealed && member.ContainingType is not { IsSealed: true };

    public static bool IsInteger(this ITypeSymbol type) => type.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_UInt64;

    public static bool IsBoolean(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    public static ITypeSymbol? WithoutNullable(this ITypeSymbol? type) =>
        type.IsNullable() ? ((INamedTypeSymbol)type!).TypeArguments[0] : type;

    public static bool IsTask(this ITypeSymbol? type) => type.IsNamed("Tasks", "Task") || type.IsNamed("Tasks", "ValueTask");

    /// <summary>What awaiting a task gives, or the type itself if it is no task. Null for no result.</summary>
    public static ITypeSymbol? Awaited(this ITypeSymbol type) =>
        type.IsTask() ? ((INamedTypeSymbol)type).TypeArguments.FirstOrDefault() : type.SpecialType == SpecialType.System_Void ? null : type;

    public static bool IsDisposable(this ITypeSymbol? type) =>
        type is not null && type.AndSupertypes()
            .Any(each => each.Name is "IDisposable" or "IAsyncDisposable" || (each.IsRefLikeType && !each.GetMembers("Dispose").IsEmpty));

    /// <summary>The type, its bases and its interfaces; for a type parameter, those of its constraints.</summary>
    public static IEnumerable<ITypeSymbol> AndSupertypes(this ITypeSymbol type)
    {
        return type is ITypeParameterSymbol parameter
            ? parameter.ConstraintTypes.Where(constraint => constraint is not ITypeParameterSymbol).SelectMany(AllOf)
            : AllOf(type);

        static IEnumerable<ITypeSymbol> AllOf(ITypeSymbol each) => AndBases(each).Concat(each.AllInterfaces);
    }

    /// <summary>The type, and those whose members can be named on it.</summary>
    public static IEnumerable<ITypeSymbol> AndInherited(this ITypeSymbol type) =>
        type.TypeKind is TypeKind.Interface or TypeKind.TypeParameter ? type.AndSupertypes() : type.AndBases();

    /// <summary>The members of a type, and of those above it, that have a name. The nearest come first.</summary>
    public static IEnumerable<ISymbol> MembersNamed(this ITypeSymbol type, string name) =>
        type.AndInherited().SelectMany(each => each.GetMembers(name));

    /// <summary>Whether a call can give a method that many arguments.</summary>
    public static bool Takes(this IMethodSymbol method, int count) =>
        (count <= method.Parameters.Length || method.Parameters is [.., { IsParams: true }])
        && (count >= method.Parameters.Length || method.Parameters[count] is { IsOptional: true } or { IsParams: true });

    /// <summary>Whether a type is another, or is below it, whatever their type arguments.</summary>
    public static bool IsKindOf(this ITypeSymbol type, ITypeSymbol upper)
    {
        // Finding a type's interfaces costs much more than finding its bases.
        foreach (ITypeSymbol each in upper.TypeKind == TypeKind.Interface ? type.AndSupertypes() : type.AndInherited())
        {
            if (each.OriginalDefinition.Is(upper.OriginalDefinition))
                return true;
        }

        return false;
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
    public static string DisplayName(this ISymbol symbol)
    {
        string prefix = "";
        for (; symbol is IMethodSymbol { MethodKind: MethodKind.AnonymousFunction }; symbol = symbol.ContainingSymbol)
            prefix = "lambda in ";
        return prefix + OwnName(symbol);
    }

    private static string OwnName(ISymbol symbol) => symbol switch
    {
        IMethodSymbol { AssociatedSymbol: { } property } => property.Name,
        IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } => "new " + symbol.ContainingType.Name,
        IMethodSymbol { Name: "<Main>$" } => "Main",
        _ => symbol.Name.Substring(symbol.Name.LastIndexOf('.') + 1),
    };
}
