using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>A member as its declaration shows it. It holds no symbol, so it outlives edits to other files.</summary>
/// <param name="owner">The part of a type that has it.</param>
/// <param name="name">Its name. A constructor has its type's.</param>
/// <param name="syntax">Its declaration; the declarator of a field, or the parameter of a primary constructor.</param>
internal sealed class Declared(TypePart owner, string name, SyntaxNode syntax)
{
    public TypePart Owner => owner;

    public string Name => name;

    public int Hash { get; } = Word.HashOf(name);

    public SyntaxNode Syntax => syntax;

    public TextSpan Span { get; } = syntax.FullSpan;

    public SyntaxKind Kind { get; } = (SyntaxKind)syntax.RawKind;

    /// <summary>The type of its value, or of its result.</summary>
    public TypeSyntax? Type => syntax switch
    {
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax variables } => variables.Type,
        MethodDeclarationSyntax method => method.ReturnType,
        BasePropertyDeclarationSyntax property => property.Type,
        _ => (syntax as ParameterSyntax)?.Type,
    };

    public SeparatedSyntaxList<ParameterSyntax> Parameters => (syntax as BaseMethodDeclarationSyntax)?.ParameterList.Parameters ?? default;

    public bool IsEvent => syntax is EventDeclarationSyntax || syntax.Parent?.Parent is EventFieldDeclarationSyntax;

    public bool IsExtension => owner.IsStatic && Parameters is [var first, ..] && first.Modifiers.Any(SyntaxKind.ThisKeyword);

    public bool IsOverridable => owner.Declaration is InterfaceDeclarationSyntax
        || Has(SyntaxKind.VirtualKeyword) || Has(SyntaxKind.AbstractKeyword) || Has(SyntaxKind.OverrideKeyword);

    /// <summary>A record's parameter is a public property too.</summary>
    public bool IsPrivate => owner.Declaration is not InterfaceDeclarationSyntax
        && syntax is not ParameterSyntax { Parent.Parent: RecordDeclarationSyntax }
        && !(Has(SyntaxKind.PublicKeyword) || Has(SyntaxKind.InternalKeyword) || Has(SyntaxKind.ProtectedKeyword));

    public bool Has(SyntaxKind modifier) =>
        (syntax is VariableDeclaratorSyntax ? syntax.Parent?.Parent : syntax) is MemberDeclarationSyntax member
        && member.Modifiers.Any(modifier);

    /// <summary>Whether a call can give it that many arguments.</summary>
    public bool Takes(int count)
    {
        SeparatedSyntaxList<ParameterSyntax> parameters = Parameters;
        return count == parameters.Count
            || (count < parameters.Count && parameters[count].Default is not null)
            || (count >= parameters.Count - 1 && parameters is [.., var last] && last.Modifiers.Any(SyntaxKind.ParamsKeyword));
    }

    /// <summary>The code of a method or a constructor, or of one of a property's accessors. Null if it has none.</summary>
    public SyntaxNode? Code(bool ofSetter = false) => syntax switch
    {
        BaseMethodDeclarationSyntax method => method is { Body: null, ExpressionBody: null } ? null : method,
        BasePropertyDeclarationSyntax { AccessorList: { } list } => AccessorIn(list, ofSetter),
        PropertyDeclarationSyntax property when !ofSetter => property.ExpressionBody,
        IndexerDeclarationSyntax indexer when !ofSetter => indexer.ExpressionBody,
        _ => null,
    };

    private static AccessorDeclarationSyntax? AccessorIn(AccessorListSyntax list, bool isSetter)
    {
        foreach (AccessorDeclarationSyntax accessor in list.Accessors)
        {
            if (accessor.IsKind(SyntaxKind.GetAccessorDeclaration) != isSetter)
                return accessor is { Body: null, ExpressionBody: null } ? null : accessor;
        }

        return null;
    }
}
