using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Tells an <see cref="Outline"/> what type a piece of syntax names.</summary>
internal static class WrittenTypes
{
    /// <param name="written">The syntax.</param>
    /// <param name="inside">The type that it stands in.</param>
    /// <param name="types">The compilation's types.</param>
    /// <param name="isHasty">As for <see cref="Outline.IsHasty"/>.</param>
    /// <returns>Null if it is inferred, or depends on the type arguments of a method.</returns>
    public static ITypeSymbol? Resolve(ExpressionSyntax? written, TypeDeclarationSyntax inside, DeclaredTypes types, bool isHasty)
    {
        written = (written as RefTypeSyntax)?.Type ?? written;
        written = (written as NullableTypeSyntax)?.ElementType ?? written;
        if (written is null or IdentifierNameSyntax { IsVar: true } || IsParameterOfMethod(written))
            return null;
        return (isHasty ? Guess(written, inside, types) : null) ?? types.Named(written, inside);
    }

    private static bool IsParameterOfMethod(ExpressionSyntax written)
    {
        for (SyntaxNode? outer = (written as IdentifierNameSyntax)?.Parent; outer is not (null or TypeDeclarationSyntax); outer = outer.Parent)
        {
            TypeParameterListSyntax? list =
                (outer as MethodDeclarationSyntax)?.TypeParameterList ?? (outer as LocalFunctionStatementSyntax)?.TypeParameterList;
            if (list is not null && Declares(list, written.SimpleName()))
                return true;
        }

        return false;
    }

    private static bool Declares(TypeParameterListSyntax list, string? name) => list.Parameters.Any(each => each.Identifier.ValueText == name);

    private static ITypeSymbol? Guess(ExpressionSyntax written, TypeDeclarationSyntax inside, DeclaredTypes types)
    {
        if (written is IdentifierNameSyntax name && types.Project.OnlyNamed(name.Identifier.ValueText) is { Declaration.Arity: 0 } only)
            return types.SymbolOf(only);
        bool mayBeOwn = MayNameOwnType(written, types.Project) || inside.FirstAncestorOrSelf<TypeDeclarationSyntax>(type => type.Arity > 0) is not null;
        return mayBeOwn ? null : types.Sources.Compilation.ObjectType;
    }

    private static bool MayNameOwnType(ExpressionSyntax written, ProjectOutline project) => written switch
    {
        PredefinedTypeSyntax or ArrayTypeSyntax { ElementType: PredefinedTypeSyntax } => false,
        IdentifierNameSyntax name => project.HasType(name.Identifier.ValueText),
        _ => written.DescendantNodesAndSelf().OfType<SimpleNameSyntax>().Any(name => project.HasType(name.Identifier.ValueText)),
    };
}
