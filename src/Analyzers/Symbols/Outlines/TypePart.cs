using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>One declaration of a class, a struct, an interface or a record.</summary>
internal sealed class TypePart(TypeDeclarationSyntax declaration, TypePart? outer)
{
    private Declared[]? _members;

    public TypeDeclarationSyntax Declaration => declaration;

    public string Name { get; } = declaration.Identifier.ValueText;

    /// <summary>The name of the outermost type around it.</summary>
    public string OutermostName { get; } = outer?.OutermostName ?? declaration.Identifier.ValueText;

    /// <summary>The last word of each type in its base list.</summary>
    public string[] BaseNames { get; } = [.. declaration.BaseList?.Types.Select(each => each.Type.SimpleName()).OfType<string>() ?? []];

    public Declared[] Members => _members ?? LazyInitializer.EnsureInitialized(ref _members, ReadMembers)!;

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
        if (declaration.ChildNodes().TakeWhile(child => child is not MemberDeclarationSyntax).OfType<ParameterListSyntax>().FirstOrDefault() is { } primary)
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
