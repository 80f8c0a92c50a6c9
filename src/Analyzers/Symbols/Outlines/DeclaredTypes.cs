using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Resolves the types and members that source declares and names, without binding any body. It reads the members of
/// a type from syntax: the compiler makes all of their symbols at once, which takes long for a large type.
/// </summary>
internal sealed class DeclaredTypes(SourceBodies sources)
{
    /// <summary>Where the generic types are that a project keeps its own objects in.</summary>
    private static readonly string[] ContainerSpaces =
        ["System.Collections.Generic", "System.Collections.Concurrent", "System.Collections.Immutable", "System.Threading.Tasks", "System"];

    private readonly Lazy<ProjectOutline> _project = new(() => new(sources.Compilation));
    private readonly ConcurrentDictionary<SyntaxNode, ISymbol?> _declared = new();
    private readonly ConcurrentDictionary<(SyntaxNode, string), ITypeSymbol?> _named = new();
    private readonly ConcurrentDictionary<TypeSyntax, ITypeSymbol?> _written = new(), _guessed = new();
    private readonly ConcurrentDictionary<ISymbol, TypePart[]> _parts = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<(string, int), INamedTypeSymbol?> _containers = new();

    public SourceBodies Sources => sources;

    public ProjectOutline Project => _project.Value;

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

    public INamedTypeSymbol? SymbolOf(TypePart part) => SymbolOf(part.Declaration, CancellationToken.None) as INamedTypeSymbol;

    /// <summary>The type that a name means inside a type's braces, which may be an error type.</summary>
    public ITypeSymbol? Named(ExpressionSyntax name, TypeDeclarationSyntax inside)
    {
        (SyntaxNode, string Text) key = (inside, name is IdentifierNameSyntax simple ? simple.Identifier.Text : name.ToString());
        if (_named.TryGetValue(key, out ITypeSymbol? type))
            return type;
        int position = inside.OpenBraceToken.RawKind == 0 ? inside.SpanStart : inside.OpenBraceToken.SpanStart;

        // In an expression, "A.B" is parsed as a member access, which binds as no type.
        ExpressionSyntax written = name is MemberAccessExpressionSyntax ? SyntaxFactory.ParseName(key.Text) : name;
        SemanticModel model = sources.ModelFor(inside);
        return _named[key] = model.GetSpeculativeTypeInfo(position, written, SpeculativeBindingOption.BindAsTypeOrNamespace).Type;
    }

    /// <summary>What a type in a member's declaration means. It is kept, as each use of the member asks.</summary>
    public ITypeSymbol? WrittenIn(Declared member, TypeSyntax? type, bool isHasty)
    {
        if (type is null)
            return null;
        ConcurrentDictionary<TypeSyntax, ITypeSymbol?> known = isHasty ? _guessed : _written;
        return known.TryGetValue(type, out ITypeSymbol? meant)
            ? meant
            : known[type] = WrittenTypes.Resolve(type, member.Owner.Declaration, this, isHasty);
    }

    /// <summary>The framework's generic type that a name most likely means.</summary>
    public INamedTypeSymbol? Container(string name, int arity)
    {
        if (_containers.TryGetValue((name, arity), out INamedTypeSymbol? known))
            return known;
        return _containers[(name, arity)] = ContainerSpaces
            .Select(space => sources.Compilation.GetTypeByMetadataName($"{space}.{name}`{arity}"))
            .FirstOrDefault(type => type is not null);
    }

    /// <summary>The members with a name that a type in source declares itself.</summary>
    public Declared[] DeclaredIn(ITypeSymbol type, string name) => AddDeclared(type, name, []);

    /// <summary>Those of the types above it too. The nearest come first.</summary>
    public Declared[] MembersOf(ITypeSymbol type, string name)
    {
        Declared[] found = [];
        foreach (ITypeSymbol each in type.AndInherited())
            found = AddDeclared(each, name, found);
        return found;
    }

    /// <summary>The type itself, or the nearest above it, that has a member with a name.</summary>
    public ITypeSymbol? OwnerOf(ITypeSymbol type, string name)
    {
        if (type.TypeKind is TypeKind.Interface or TypeKind.TypeParameter)
            return Declares(type, name) ? type : FirstOwner(type.AndSupertypes(), name);
        ITypeSymbol? owner = type;
        while (owner is not null && !Declares(owner, name))
            owner = owner.BaseType;
        return owner;
    }

    private Declared[] AddDeclared(ITypeSymbol type, string name, Declared[] found)
    {
        if (!_parts.TryGetValue(type = type.OriginalDefinition, out TypePart[]? parts))
            _parts[type] = parts = [.. sources.PartsOf(type).Select(part => FileOutline.PartOf(part.GetSyntax())).OfType<TypePart>()];
        int hash = Word.HashOf(name);
        foreach (TypePart part in parts)
            found = part.AddNamed(name, hash, found);
        return found;
    }

    private ITypeSymbol? FirstOwner(IEnumerable<ITypeSymbol> types, string name) => types.FirstOrDefault(type => Declares(type, name));

    private bool Declares(ITypeSymbol type, string name) => sources.Owns(type)
        ? name != type.Name && DeclaredIn(type, name).Length > 0
        : !type.GetMembers(name).IsEmpty;
}
