namespace GfpScopes.CodeFixes.Editing;

/// <summary>
/// Finds a symbol's source in one project only. An editor also has the source of referenced projects,
/// but a fix must decide the same whether a reference is a project or an assembly.
/// </summary>
internal static class Declarations
{
    public static IEnumerable<SyntaxNode> Of(ISymbol symbol, Compilation compilation) =>
        symbol.OriginalDefinition.DeclaringSyntaxReferences
            .Where(reference => compilation.ContainsSyntaxTree(reference.SyntaxTree))
            .Select(reference => reference.GetSyntax());

    /// <summary>Whether it belongs to .NET itself, whose code knows nothing of the user's locks and scopes.</summary>
    public static bool IsFramework(ISymbol symbol, Compilation compilation)
    {
        INamespaceSymbol? space = symbol.ContainingNamespace;
        while (space?.ContainingNamespace is { IsGlobalNamespace: false } outer)
            space = outer;
        return space?.Name is "System" or "Microsoft"
            && !SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly);
    }
}
