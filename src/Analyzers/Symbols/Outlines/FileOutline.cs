using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>The types that one file declares. An editor keeps it for as long as the file is not edited.</summary>
internal sealed class FileOutline
{
    private static readonly ConditionalWeakTable<SyntaxTree, FileOutline> ByTree = new();

    private readonly Dictionary<SyntaxNode, TypePart> _byDeclaration = [];

    private FileOutline(SyntaxNode root)
    {
        for (Queue<(SyntaxNode, TypePart?)> pending = new([(root, null)]); pending.Count > 0;)
        {
            (SyntaxNode container, TypePart? outer) = pending.Dequeue();
            AddAliases((container as CompilationUnitSyntax)?.Usings ?? (container as BaseNamespaceDeclarationSyntax)?.Usings ?? default);
            foreach (MemberDeclarationSyntax member in MembersOf(container))
            {
                if (member is TypeDeclarationSyntax type)
                    pending.Enqueue((type, Add(type, outer)));
                else if (member is BaseNamespaceDeclarationSyntax)
                    pending.Enqueue((member, null));
                else if (member is DelegateDeclarationSyntax function)
                    Delegates.Add(function.Identifier.ValueText);
            }
        }
    }

    public List<TypePart> Types { get; } = [];

    public List<string> Delegates { get; } = [];

    /// <summary>Each name that a <c>using</c> gives to a type, with the last word of that type.</summary>
    public List<(string Alias, string Type)> Aliases { get; } = [];

    public static FileOutline Of(SyntaxTree tree) => ByTree.GetValue(tree, static each => new(each.GetRoot()));

    /// <summary>Null for a declaration that stands where no type can.</summary>
    public static TypePart? PartOf(SyntaxNode declaration) =>
        Of(declaration.SyntaxTree)._byDeclaration.TryGetValue(declaration, out TypePart? part) ? part : null;

    private static SyntaxList<MemberDeclarationSyntax> MembersOf(SyntaxNode container) => container switch
    {
        TypeDeclarationSyntax type => type.Members,
        BaseNamespaceDeclarationSyntax space => space.Members,
        _ => (container as CompilationUnitSyntax)?.Members ?? default,
    };

    private TypePart Add(TypeDeclarationSyntax declaration, TypePart? outer)
    {
        TypePart part = _byDeclaration[declaration] = new(declaration, outer);
        Types.Add(part);
        return part;
    }

    private void AddAliases(SyntaxList<UsingDirectiveSyntax> usings)
    {
        foreach (UsingDirectiveSyntax directive in usings)
        {
            if (directive.Alias is { } alias && directive.Name.SimpleName() is { } type)
                Aliases.Add((alias.Name.Identifier.ValueText, type));
        }
    }
}
