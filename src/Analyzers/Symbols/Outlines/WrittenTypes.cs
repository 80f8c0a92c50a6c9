using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Tells an <see cref="Outline"/> what type a piece of syntax names.</summary>
internal static class WrittenTypes
{
    private const int MostNesting = 4;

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
        if (written is not IdentifierNameSyntax)
            return false;
        for (SyntaxNode? outer = written.Parent; outer is not (null or TypeDeclarationSyntax); outer = outer.Parent)
        {
            TypeParameterListSyntax? list =
                (outer as MethodDeclarationSyntax)?.TypeParameterList ?? (outer as LocalFunctionStatementSyntax)?.TypeParameterList;
            if (list is not null && Declares(list, written.SimpleName()))
                return true;
        }

        return false;
    }

    private static bool Declares(TypeParameterListSyntax list, string? name) =>
        list.Parameters.Any(each => each.Identifier.ValueText == name);

    /// <returns>Null where only the compiler can tell.</returns>
    private static ITypeSymbol? Guess(ExpressionSyntax written, TypeDeclarationSyntax inside, DeclaredTypes types, int depth = 0)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Compilation compilation = types.Sources.Compilation;
        written = (written as NullableTypeSyntax)?.ElementType ?? written;
        return written switch
        {
            _ when depth == MostNesting => null,
            IdentifierNameSyntax name => GuessNamed(name.Identifier.ValueText, inside, types),
            GenericNameSyntax generic => GuessGeneric(generic, inside, types, depth + 1),
            ArrayTypeSyntax { RankSpecifiers.Count: 1 } array =>
                Guess(array.ElementType, inside, types, depth + 1) is { } element ? compilation.CreateArrayTypeSymbol(element) : null,
            PredefinedTypeSyntax => compilation.ObjectType,
            _ => written.DescendantNodesAndSelf().OfType<SimpleNameSyntax>().Any(name => types.Project.HasType(name.Identifier.ValueText))
                ? null
                : compilation.ObjectType,
        };
    }

    private static ITypeSymbol? GuessNamed(string name, TypeDeclarationSyntax inside, DeclaredTypes types)
    {
        for (SyntaxNode? outer = inside; outer is TypeDeclarationSyntax type; outer = outer.Parent)
        {
            if (type.TypeParameterList is { } list && Declares(list, name))
            {
                var generic = types.SymbolOf(type, CancellationToken.None) as INamedTypeSymbol;
                return generic?.TypeParameters.FirstOrDefault(each => each.Name == name);
            }
        }

        if (types.Project.OnlyNamed(name, arity: 0) is { } only)
            return types.SymbolOf(only);
        return types.Project.HasType(name) ? null : types.Sources.Compilation.ObjectType;
    }

    private static ITypeSymbol? GuessGeneric(GenericNameSyntax generic, TypeDeclarationSyntax inside, DeclaredTypes types, int depth)
    {
        (string name, ITypeSymbol unknown) = (generic.Identifier.ValueText, types.Sources.Compilation.ObjectType);
        INamedTypeSymbol? definition = types.Project.OnlyNamed(name, generic.Arity) is { } only ? types.SymbolOf(only) : null;
        if (definition is null && types.Project.HasType(name))
            return null;
        ITypeSymbol?[] arguments = [.. generic.TypeArgumentList.Arguments.Select(argument => Guess(argument, inside, types, depth))];
        if (definition is null && Array.TrueForAll(arguments, unknown.Is))
            return unknown;
        return Array.Exists(arguments, argument => argument is null)
            ? null
            : (definition ?? types.Container(name, generic.Arity))?.Construct(arguments!);
    }
}
