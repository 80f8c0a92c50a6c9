using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>One declaration of a class, a struct, an interface or a record.</summary>
internal sealed class TypePart(TypeDeclarationSyntax declaration, TypePart? outer)
{
    /// <summary>For a partial type, the name of what it stands in.</summary>
    private readonly string? _space = declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
        ? outer?.Name ?? (declaration.Parent as BaseNamespaceDeclarationSyntax)?.Name.ToString() ?? ""
        : null;

    private Declared[]? _members;
    private int[]? _hashes;

    public TypeDeclarationSyntax Declaration => declaration;

    public string Name { get; } = declaration.Identifier.ValueText;

    /// <summary>The name of the outermost type around it.</summary>
    public string OutermostName { get; } = outer?.OutermostName ?? declaration.Identifier.ValueText;

    public int Arity { get; } = declaration.Arity;

    public bool IsStatic { get; } = declaration.Modifiers.Any(SyntaxKind.StaticKeyword);

    /// <summary>The last word of each type in its base list.</summary>
    public string[] BaseNames { get; } = [.. declaration.BaseList?.Types.Select(each => each.Type.SimpleName()).OfType<string>() ?? []];

    public Declared[] Members => _members ?? LazyInitializer.EnsureInitialized(ref _members, ReadMembers)!;

    /// <summary>Whether another declaration of the same name seems to be a part of the same type.</summary>
    public bool MayBeOneWith(TypePart other) => _space is not null && _space == other._space;

    /// <summary>Adds the members with a name. Searching their hashes is quicker than indexing them first.</summary>
    public Declared[] AddNamed(string name, int hash, Declared[] found)
    {
        int[] hashes = _hashes ??= Array.ConvertAll(Members, member => member.Hash);
        for (int index = 0; (index = Array.IndexOf(hashes, hash, index)) >= 0; index++)
        {
            if (Members[index].Name == name)
                found = [.. found, Members[index]];
        }

        return found;
    }

    private Declared[] ReadMembers()
    {
        List<Declared> members = new(declaration.Members.Count);
        foreach (MemberDeclarationSyntax member in declaration.Members)
        {
            if (member is BaseFieldDeclarationSyntax field)
            {
                foreach (VariableDeclaratorSyntax variable in field.Declaration.Variables)
                    members.Add(new(this, variable.Identifier.ValueText, variable));
            }
            else if (NameOf(member) is { } name)
            {
                members.Add(new(this, name, member));
            }
        }

        // Only a record has a property for its parameter list in the oldest Roslyn that is supported.
        IEnumerable<SyntaxNode> header = declaration.ChildNodes().TakeWhile(child => child is not MemberDeclarationSyntax);
        if (header.OfType<ParameterListSyntax>().FirstOrDefault() is { } primary)
            members.AddRange(primary.Parameters.Select(parameter => new Declared(this, parameter.Identifier.ValueText, parameter)));
        return [.. members];
    }

    private string? NameOf(MemberDeclarationSyntax member) => member switch
    {
        MethodDeclarationSyntax method => method.Identifier.ValueText,
        PropertyDeclarationSyntax property => property.Identifier.ValueText,
        ConstructorDeclarationSyntax => Name,
        IndexerDeclarationSyntax => WellKnownMemberNames.Indexer,
        EventDeclarationSyntax raised => raised.Identifier.ValueText,
        _ => null,
    };
}
