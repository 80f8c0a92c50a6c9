using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Tells from declarations what the names in one member stand for, at a small part of the cost of binding it.
/// It only chooses what to bind, and answers null where it cannot tell. It serves one thread.
/// </summary>
internal sealed class Outline(SyntaxNode member, DeclaredTypes types, CancellationToken cancel)
{
    private const int MostSteps = 12;

    private readonly TypeDeclarationSyntax? _declaration = member.FirstAncestorOrSelf<TypeDeclarationSyntax>();
    private Locals? _locals;
    private INamedTypeSymbol? _type;

    /// <summary>
    /// Whether to take a name that only one type in source has to mean that type, and any library's type for
    /// <c>object</c>. That is quicker, for a user who follows only the project's own members.
    /// </summary>
    public bool IsHasty { get; init; }

    public INamedTypeSymbol? Type => _type ??= _declaration is null ? null : types.SymbolOf(_declaration, cancel) as INamedTypeSymbol;

    /// <summary>The expression to the left of the dot, if there is one.</summary>
    public static ExpressionSyntax? LeftOf(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access.Expression,
        MemberBindingExpressionSyntax binding => AccessedBy(binding),
        _ => null,
    };

    /// <summary>The type in which a member's name is looked up.</summary>
    public ITypeSymbol? ReceiverOf(SimpleNameSyntax name) => ReceiverOf(name, MostSteps);

    /// <summary>The type that declares the member which a name stands for.</summary>
    public ITypeSymbol? OwnerOf(SimpleNameSyntax name) =>
        ReceiverOf(name) is { } receiver ? types.OwnerOf(receiver, name.Identifier.ValueText) : null;

    /// <summary>That member, or its first overload, if it is in source.</summary>
    public Declared? MemberNamed(SimpleNameSyntax name) =>
        OwnerOf(name) is { } owner && types.DeclaredIn(owner, name.Identifier.ValueText) is [var first, ..] ? first : null;

    public ITypeSymbol? TypeOf(ExpressionSyntax expression) => TypeOf(expression, MostSteps);

    /// <summary>The declaration of the local or the parameter that a name stands for, if it stands for one.</summary>
    public SyntaxNode? LocalNamed(SimpleNameSyntax name) =>
        LeftOf(name) is null ? (_locals ??= new(member, Words.Of(member.SyntaxTree, cancel))).Named(name) : null;

    private static ExpressionSyntax? AccessedBy(MemberBindingExpressionSyntax binding) => binding.Ancestors()
        .OfType<ConditionalAccessExpressionSyntax>()
        .FirstOrDefault(access => access.OperatorToken.SpanStart < binding.SpanStart)?.Expression;

    private static ITypeSymbol? ElementOf(ITypeSymbol? sequence) => (sequence as IArrayTypeSymbol)?.ElementType
        ?? sequence?.AndSupertypes().OfType<INamedTypeSymbol>()
            .FirstOrDefault(each => each.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            ?.TypeArguments[0];

    /// <summary>The one type that they all are, unless it is still to be inferred.</summary>
    private static ITypeSymbol? Agreed(IEnumerable<ITypeSymbol?> candidates)
    {
        ITypeSymbol? agreed = null;
        foreach (ITypeSymbol? type in candidates)
        {
            if (type is null or ITypeParameterSymbol { TypeParameterKind: TypeParameterKind.Method } || !(agreed ??= type).Is(type))
                return null;
        }

        return agreed;
    }

    private ITypeSymbol? ReceiverOf(SimpleNameSyntax name, int steps)
    {
        if (LeftOf(name) is { } left)
            return TypeOf(left, steps - 1);
        INamedTypeSymbol? type = Type;
        while (type is not null && types.OwnerOf(type, name.Identifier.ValueText) is null)
            type = type.ContainingType;
        return type;
    }

    private ITypeSymbol? TypeOf(ExpressionSyntax? expression, int steps)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return steps <= 0 || _declaration is null ? null : TypeByKind(expression, steps);
    }

    private ITypeSymbol? TypeByKind(ExpressionSyntax? expression, int steps) => expression switch
    {
        SimpleNameSyntax name => LocalNamed(name) is { } local ? TypeOfLocal(local, steps - 1) : TypeOfMember(name, name, steps),
        MemberAccessExpressionSyntax access => TypeOfMember(access.Name, access, steps),
        ThisExpressionSyntax => Type,
        BaseExpressionSyntax => Type?.BaseType,
        MemberBindingExpressionSyntax binding => TypeOfMember(binding.Name, null, steps),
        InvocationExpressionSyntax call => TypeAt(call, parameter: null, steps),
        ElementAccessExpressionSyntax element => TypeOfElement(TypeOf(element.Expression, steps - 1)),
        ConditionalAccessExpressionSyntax access => TypeOf(access.WhenNotNull, steps - 1),
        ParenthesizedExpressionSyntax inner => TypeOf(inner.Expression, steps - 1),
        PostfixUnaryExpressionSyntax inner => TypeOf(inner.Operand, steps - 1),
        AwaitExpressionSyntax awaited => TypeOfAwaited(awaited.Expression, steps - 1),
        ObjectCreationExpressionSyntax creation => Named(creation.Type),
        CastExpressionSyntax cast => Named(cast.Type),
        BinaryExpressionSyntax { RawKind: (int)SyntaxKind.AsExpression } cast => Named(cast.Right),
        PredefinedTypeSyntax keyword => Named(keyword),
        _ => null,
    };

    private ITypeSymbol? Named(ExpressionSyntax? type) => WrittenTypes.Resolve(type, _declaration!, types, IsHasty);

    /// <summary>A type that is written in a member's declaration, as seen from one instance of its owner.</summary>
    private ITypeSymbol? Named(TypeSyntax? type, Declared written, ITypeSymbol owner)
    {
        ITypeSymbol? named = types.WrittenIn(written, type, IsHasty);
        return named is ITypeParameterSymbol parameter && parameter.ContainingSymbol.Is(owner.OriginalDefinition)
            ? ((INamedTypeSymbol)owner).TypeArguments[parameter.Ordinal]
            : named;
    }

    private ITypeSymbol? TypeOfMember(SimpleNameSyntax name, ExpressionSyntax? whole, int steps)
    {
        string word = name.Identifier.ValueText;
        ITypeSymbol? receiver = ReceiverOf(name, steps);
        if (receiver is not null && types.OwnerOf(receiver, word) is { } owner)
            return TypeOfMember(owner, word);
        if (receiver is not null)
            return receiver.GetTypeMembers(word).FirstOrDefault();
        ExpressionSyntax? start = whole;
        while (start is MemberAccessExpressionSyntax access)
            start = access.Expression;
        bool mayBeType = start is SimpleNameSyntax first ? first == name || LocalNamed(first) is null : start is TypeSyntax;
        return mayBeType && Named(whole) is { TypeKind: not TypeKind.Error } type ? type : null;
    }

    private ITypeSymbol? TypeOfMember(ITypeSymbol owner, string name)
    {
        if (types.Sources.Owns(owner))
            return types.DeclaredIn(owner, name)[0] is { Kind: not SyntaxKind.MethodDeclaration } own ? Named(own.Type, own, owner) : null;
        ISymbol found = owner.GetMembers(name)[0];
        return found as ITypeSymbol ?? (found as IEventSymbol)?.Type ?? found.VariableType();
    }

    private ITypeSymbol? TypeOfLocal(SyntaxNode local, int steps) => local switch
    {
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Type.IsVar: true } } declarator =>
            TypeOf(declarator.Initializer?.Value, steps),
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax declaration } => Named(declaration.Type),
        ForEachStatementSyntax loop => loop.Type.IsVar ? ElementOf(TypeOf(loop.Expression, steps)) : Named(loop.Type),
        ParameterSyntax parameter => Named(parameter.Type),
        CatchDeclarationSyntax caught => Named(caught.Type),
        { Parent: DeclarationPatternSyntax pattern } => Named(pattern.Type),
        { Parent: DeclarationExpressionSyntax { Type.IsVar: false } declaration } => Named(declaration.Type),
        { Parent.Parent: ArgumentSyntax { NameColon: null, Parent.Parent: InvocationExpressionSyntax call } argument } =>
            TypeAt(call, call.ArgumentList.Arguments.IndexOf(argument), steps),
        _ => null,
    };

    private ITypeSymbol? TypeOfElement(ITypeSymbol? container) => container switch
    {
        IArrayTypeSymbol array => array.ElementType,
        not null when types.OwnerOf(container, WellKnownMemberNames.Indexer) is { } owner =>
            TypeOfMember(owner, WellKnownMemberNames.Indexer),
        _ => null,
    };

    /// <summary>What a LINQ method gives that copies, filters, sorts or picks. An array stands for any sequence.</summary>
    private ITypeSymbol? TypeOfQuery(ITypeSymbol sequence, string method) => method switch
    {
        "ToList" or "ToArray" or "Where" or "OrderBy" or "OrderByDescending" or "Reverse" or "Distinct" or "Skip" or "Take" =>
            ElementOf(sequence) is { } element ? types.Sources.Compilation.CreateArrayTypeSymbol(element) : null,
        "First" or "FirstOrDefault" or "Last" or "LastOrDefault" or "Single" or "SingleOrDefault" => ElementOf(sequence),
        _ => null,
    };

    private ITypeSymbol? TypeOfAwaited(ExpressionSyntax task, int steps)
    {
        if (task is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax adapter }
            && adapter.Name.Identifier.Text == "ConfigureAwait")
        {
            task = adapter.Expression;
        }

        return TypeOf(task, steps) is { } type && type.IsTask() ? type.Awaited() : null;
    }

    /// <summary>The type of one of a call's parameters, or else of its result, if all overloads that may fit agree.</summary>
    private ITypeSymbol? TypeAt(InvocationExpressionSyntax call, int? parameter, int steps)
    {
        if (call.Expression.LastName() is not { Identifier.ValueText: var word } name || ReceiverOf(name, steps) is not { } receiver)
            return null;
        if (types.OwnerOf(receiver, word) is not { } owner)
            return parameter is null ? TypeOfQuery(receiver, word) : null;

        int count = call.ArgumentList.Arguments.Count;
        return Agreed(types.Sources.Owns(owner)
            ? from method in types.DeclaredIn(owner, word)
              where method.Kind == SyntaxKind.MethodDeclaration && method.Takes(count)
              select Named(parameter is { } at ? method.Parameters.ElementAtOrDefault(at)?.Type : method.Type, method, owner)
            : from method in owner.MembersNamed(word).OfType<IMethodSymbol>()
              where method.Takes(count)
              select parameter is { } at ? method.Parameters.ElementAtOrDefault(at)?.Type : method.ReturnType);
    }
}
