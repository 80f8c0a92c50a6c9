using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells without binding which class of lock an expression in one member names. It serves one thread.</summary>
internal sealed class LockNames(SyntaxNode code, ScopeAnalysis analysis, Declarations declarations, CancellationToken cancel)
{
    private const int MostSteps = 6;

    public Outline Outline { get; } = new(MemberAround(code), analysis.Types, cancel) { IsHasty = true };

    /// <summary>The method, constructor or accessor that has a node, or else the declaration that it stands in.</summary>
    public static SyntaxNode MemberAround(SyntaxNode node) =>
        node.AncestorsAndSelf().FirstOrDefault(outer => outer.HasCode() || outer is MemberDeclarationSyntax and not GlobalStatementSyntax)
        ?? node.SyntaxTree.GetRoot();

    /// <summary>What a call passes for a parameter, also as the receiver of an extension method.</summary>
    public ExpressionSyntax? ArgumentFor(IParameterSymbol parameter, SimpleNameSyntax callee, ArgumentListSyntax? list)
    {
        bool isOnReceiver = parameter.ContainingSymbol is IMethodSymbol { IsExtensionMethod: true }
            && !parameter.ContainingType.Is(Outline.ReceiverOf(callee));
        int position = isOnReceiver ? parameter.Ordinal - 1 : parameter.Ordinal;
        if (position < 0 || list is null)
            return position < 0 ? Outline.LeftOf(callee) : null;
        ArgumentSyntax? named = list.Arguments.FirstOrDefault(each => each.NameColon?.Name.Identifier.ValueText == parameter.Name);
        return (named ?? list.Arguments.ElementAtOrDefault(position))?.Expression;
    }

    public ISymbol? ClassOf(ExpressionSyntax? expression)
    {
        for (int steps = 0; steps < MostSteps && expression is not null; steps++)
        {
            if (expression is ThisExpressionSyntax)
                return Outline.Type;
            if (expression.LastName() is not { } name)
                expression = Inside(expression);
            else if (Outline.LocalNamed(name) is not { } local)
                return MemberNamed(name);
            else if (local is ParameterSyntax parameter)
                return SymbolOf(parameter);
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

    private ISymbol? MemberNamed(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        ISymbol? member = Outline.ReceiverOf(name) is { } receiver
            ? Outline.MemberOf(receiver, word)
            : PrimaryParameter(name) ?? (declarations.Named(word) is [var only] ? only : null);

        // A library's property, such as the Value of a pair, gives too many different locks to be one class.
        bool isClass = member is IFieldSymbol { ContainingType.IsTupleType: false } or IParameterSymbol
            || (member is IPropertySymbol && analysis.Sources.Owns(member));
        return isClass ? AccessPaths.Canonical(member!.OriginalDefinition, analysis.Sources, cancel) : null;
    }

    private IParameterSymbol? PrimaryParameter(SimpleNameSyntax name) => Outline.LeftOf(name) is not null
        ? null
        : Outline.Type?.InstanceConstructors
            .Where(constructor => analysis.Sources.Declaration(constructor, cancel) is TypeDeclarationSyntax)
            .SelectMany(constructor => constructor.Parameters)
            .FirstOrDefault(parameter => parameter.Name == name.Identifier.ValueText);

    private IParameterSymbol? SymbolOf(ParameterSyntax parameter) =>
        parameter.Parent is ParameterListSyntax { Parent: BaseMethodDeclarationSyntax method } list
            ? (analysis.Types.SymbolOf(method, cancel) as IMethodSymbol)?.Parameters.ElementAtOrDefault(list.Parameters.IndexOf(parameter))
            : null;
}
