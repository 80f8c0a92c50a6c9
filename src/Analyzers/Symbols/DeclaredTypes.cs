using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Resolves the types and members that source declares and names, without binding any body.</summary>
internal sealed class DeclaredTypes(SourceBodies sources)
{
    private readonly ConcurrentDictionary<SyntaxNode, ISymbol?> _declared = new();
    private readonly ConcurrentDictionary<(SyntaxNode, string), ITypeSymbol?> _named = new();

    /// <summary>A quicker answer for a simple name, for a user that can bear a wrong one. Null leaves it to the compiler.</summary>
    public Func<SimpleNameSyntax, ITypeSymbol?>? Guess { get; init; }

    /// <summary>The type, method or accessor that a declaration makes; for a property's expression body, its getter.</summary>
    public ISymbol? SymbolOf(SyntaxNode declaration, CancellationToken cancel)
    {
        if (_declared.TryGetValue(declaration, out ISymbol? symbol))
            return symbol;
        SemanticModel model = sources.ModelFor(declaration);
        return _declared[declaration] = declaration is ArrowExpressionClauseSyntax { Parent: { } property }
            ? (model.GetDeclaredSymbol(property, cancel) as IPropertySymbol)?.GetMethod
            : model.GetDeclaredSymbol(declaration, cancel);
    }

    /// <summary>The type that a name means inside a type's braces. Null if it means none.</summary>
    public ITypeSymbol? Named(ExpressionSyntax name, TypeDeclarationSyntax inside)
    {
        if (name is SimpleNameSyntax word && Guess?.Invoke(word) is { } guessed)
            return guessed;
        (SyntaxNode, string) key = (inside, name is IdentifierNameSyntax simple ? simple.Identifier.Text : name.ToString());
        if (_named.TryGetValue(key, out ITypeSymbol? type))
            return type;
        int position = inside.OpenBraceToken.RawKind == 0 ? inside.SpanStart : inside.OpenBraceToken.SpanStart;
        type = sources.ModelFor(inside).GetSpeculativeTypeInfo(position, name, SpeculativeBindingOption.BindAsTypeOrNamespace).Type;
        return _named[key] = type is { TypeKind: TypeKind.Error } ? null : type;
    }
}
