namespace GfpScopes.Analyzers.Symbols;

/// <summary>Converts between types and the dotted names that pairs files use.</summary>
internal static class TypeNames
{
    /// <summary>Every type of that name: in each arity, and in each assembly that has one.</summary>
    public static IEnumerable<INamedTypeSymbol> Resolve(Compilation compilation, string dottedName)
    {
        List<INamespaceOrTypeSymbol> found = [compilation.GlobalNamespace];
        foreach (string part in dottedName.Split('.'))
        {
            // GetMembers on a type would load all its methods as well.
            found = found
                .SelectMany(outer => outer is INamespaceSymbol space ? space.GetMembers(part) : outer.GetTypeMembers(part))
                .ToList();
            if (found.Count == 0)
                break;
        }
        return found.OfType<INamedTypeSymbol>();
    }

    /// <summary>The outermost namespace around a type, or its outermost type if it is in none.</summary>
    public static string FirstPartOf(ISymbol type)
    {
        while (type.ContainingSymbol is INamedTypeSymbol or INamespaceSymbol { IsGlobalNamespace: false })
            type = type.ContainingSymbol;
        return type.Name;
    }

    public static string Of(INamedTypeSymbol type)
    {
        string name = type.Name;
        for (ISymbol? outer = type.ContainingSymbol; outer is INamedTypeSymbol
            or INamespaceSymbol { IsGlobalNamespace: false }; outer = outer.ContainingSymbol)
            name = outer.Name + "." + name;
        return name;
    }
}
