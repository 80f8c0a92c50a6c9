using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells without binding which class of lock an expression in one member names. It serves one thread.</summary>
internal sealed class LockNames(SyntaxNode code, Sketches sketches, CancellationToken cancel)
{
    private const int MostSteps = 6;

    public Outline Outline { get; } = new(MemberAround(code), sketches.Analysis.Types, cancel);

    private DeclaredTypes Types => sketches.Analysis.Types;

    /// <summary>The method, constructor or accessor that has a node, or else the declaration that it stands in.</summary>
    public static SyntaxNode MemberAround(SyntaxNode node)
    {
        while (!node.HasCode() && node is (not MemberDeclarationSyntax) or GlobalStatementSyntax && node.Parent is { } outer)
            node = outer;
        return node;
    }

    /// <summary>What a call passes for a parameter, also as the receiver of an extension method.</summary>
    public ExpressionSyntax? ArgumentFor(LockClass parameter, bool isExtension, SimpleNameSyntax callee, ArgumentListSyntax? list)
    {
        bool isOnReceiver = isExtension && !parameter.Type.Is(Outline.ReceiverOf(callee));
        int position = parameter.Argument.GetValueOrDefault() - (isOnReceiver ? 1 : 0);
        if (position < 0 || list is null)
            return position < 0 ? Outline.LeftOf(callee) : null;
        ArgumentSyntax? named = list.Arguments.FirstOrDefault(each => each.NameColon?.Name.Identifier.ValueText == parameter.Member);
        return (named ?? list.Arguments.ElementAtOrDefault(position))?.Expression;
    }

    public LockClass? ClassOf(ExpressionSyntax? expression)
    {
        for (int steps = 0; steps < MostSteps && expression is not null; steps++)
        {
            if (expression is ThisExpressionSyntax)
                return LockClass.Of(Outline.Type);
            if (expression.LastName() is not { } name)
                expression = Inside(expression);
            else if (Outline.LocalNamed(name) is not { } local)
                return MemberNamed(name);
            else if (local is ParameterSyntax parameter)
                return ClassOf(parameter);
            else
                expression = (local as VariableDeclaratorSyntax)?.Initializer?.Value ?? (local as ForEachStatementSyntax)?.Expression;
        }

        return null;
    }

    private static ExpressionSyntax? Inside(ExpressionSyntax expression) => expression switch
    {
        ParenthesizedExpressionSyntax inner => inner.Expression,
        CastExpressionSyntax cast => cast.Expression,
        PostfixUnaryExpressionSyntax sure => sure.Operand,
        ElementAccessExpressionSyntax element => element.Expression,
        ConditionalAccessExpressionSyntax access => access.WhenNotNull,
        RefExpressionSyntax reference => reference.Expression,
        _ => null,
    };

    /// <summary>Whether the property may only be another name for a field, or for the property that it overrides.</summary>
    private static bool MayStandForOther(Declared member) => member.Kind == SyntaxKind.PropertyDeclaration
        && (member.Has(SyntaxKind.OverrideKeyword) || (member.Code() is not null && member.Code(ofSetter: true) is null));

    private LockClass? MemberNamed(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        ITypeSymbol? owner = Outline.ReceiverOf(name) is { } receiver
            ? Types.OwnerOf(receiver, word)
            : sketches.Runnables.Named(word).ToArray() is [var only] ? Types.SymbolOf(only.Owner) : null;
        if (owner is null or { IsTupleType: true })
            return null;

        // A library's property, such as the Value of a pair, gives too many different locks to be one class.
        if (Types.DeclaredIn(owner, word) is not [var member, ..])
            return LockClass.Of(owner.GetMembers(word).FirstOrDefault() as IFieldSymbol);
        if (MayStandForOther(member) && owner.GetMembers(word) is [var property, ..])
            return LockClass.Of(AccessPaths.Canonical(property.OriginalDefinition, Types.Sources, cancel));
        return member.Syntax is BaseMethodDeclarationSyntax || member.IsEvent ? null : new(owner.OriginalDefinition, word);
    }

    private LockClass? ClassOf(ParameterSyntax parameter)
    {
        if (parameter.Parent is not ParameterListSyntax { Parent: BaseMethodDeclarationSyntax method } list || Outline.Type is not { } type)
            return null;
        int? position = method is ConstructorDeclarationSyntax ? null : list.Parameters.IndexOf(parameter);
        return new(type, parameter.Identifier.ValueText) { Argument = position };
    }
}
