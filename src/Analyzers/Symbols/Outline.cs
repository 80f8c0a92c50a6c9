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
    private Dictionary<string, List<SyntaxNode>>? _locals, _ofStatements;
    private INamedTypeSymbol? _type;

    /// <summary>Whether to trust that no variable which is declared inside an expression hides a member or a type.</summary>
    public bool IsHasty { get; init; }

    public INamedTypeSymbol? Type => _type ??= _declaration is null ? null : types.SymbolOf(_declaration, cancel) as INamedTypeSymbol;

    /// <summary>The expression to the left of the dot, if there is one.</summary>
    public static ExpressionSyntax? LeftOf(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access.Expression,
        MemberBindingExpressionSyntax binding => binding.Ancestors().OfType<ConditionalAccessExpressionSyntax>()
            .FirstOrDefault(access => access.OperatorToken.SpanStart < binding.SpanStart)?.Expression,
        _ => null,
    };

    /// <summary>The type in which a member's name is looked up.</summary>
    public ITypeSymbol? ReceiverOf(SimpleNameSyntax name) => ReceiverOf(name, MostSteps);

    public ISymbol? MemberNamed(SimpleNameSyntax name) =>
        ReceiverOf(name) is { } receiver ? MemberOf(receiver, name.Identifier.ValueText) : null;

    public ITypeSymbol? TypeOf(ExpressionSyntax expression) => TypeOf(expression, MostSteps);

    /// <summary>The declaration of the local or the parameter that a name stands for, if it stands for one.</summary>
    public SyntaxNode? LocalNamed(SimpleNameSyntax name)
    {
        if (LeftOf(name) is not null)
            return null;
        string word = name.Identifier.ValueText;
        if (IsHasty && Find(_ofStatements ??= FindLocals(inExpressions: false)) is { } declared)
            return declared;
        bool isNoLocal = IsHasty && (word.Length == 0 || char.IsUpper(word[0]) || (Type is { } own && MemberOf(own, word) is not null));
        return isNoLocal ? null : Find(_locals ??= FindLocals(inExpressions: true));

        SyntaxNode? Find(Dictionary<string, List<SyntaxNode>> locals) => locals.TryGetValue(word, out List<SyntaxNode>? all)
            ? all.FindLast(declaration => ScopeOf(declaration)?.Span.Contains(name.Span) == true)
            : null;
    }

    /// <summary>The members of a type, and of those above it, that have a name. The nearest come first.</summary>
    public static IEnumerable<ISymbol> MembersOf(ITypeSymbol type, string name) =>
        (type.TypeKind is TypeKind.Interface or TypeKind.TypeParameter ? type.AndSupertypes() : type.AndBases())
            .SelectMany(each => each.GetMembers(name));

    /// <summary>The nearest of those.</summary>
    public static ISymbol? MemberOf(ITypeSymbol type, string name)
    {
        if (type.TypeKind is TypeKind.Interface or TypeKind.TypeParameter)
            return MembersOf(type, name).FirstOrDefault();
        for (ITypeSymbol? each = type; each is not null; each = each.BaseType)
        {
            if (each.GetMembers(name) is [var nearest, ..])
                return nearest;
        }

        return null;
    }

    /// <summary>Whether a method takes that many arguments.</summary>
    public static bool Takes(IMethodSymbol method, int count) =>
        (count <= method.Parameters.Length || method.Parameters is [.., { IsParams: true }])
        && (count >= method.Parameters.Length || method.Parameters[count] is { IsOptional: true } or { IsParams: true });

    private static SyntaxNode? ScopeOf(SyntaxNode local) => local switch
    {
        ForEachStatementSyntax => local,
        ParameterSyntax { Parent: BaseParameterListSyntax list } => list.Parent,
        ParameterSyntax or CatchDeclarationSyntax => local.Parent,
        _ => local.Ancestors().FirstOrDefault(outer =>
            outer is BlockSyntax or SwitchStatementSyntax or ForStatementSyntax or UsingStatementSyntax or MemberDeclarationSyntax),
    };

    public static ITypeSymbol? ElementOf(ITypeSymbol? sequence) => (sequence as IArrayTypeSymbol)?.ElementType
        ?? sequence?.AndSupertypes().OfType<INamedTypeSymbol>()
            .FirstOrDefault(each => each.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            ?.TypeArguments[0];

    /// <summary>The one type that they all are, unless it is still to be inferred.</summary>
    private static ITypeSymbol? Agreed(IEnumerable<ITypeSymbol> candidates)
    {
        ITypeSymbol? agreed = null;
        foreach (ITypeSymbol type in candidates)
        {
            if (type is ITypeParameterSymbol { TypeParameterKind: TypeParameterKind.Method } || !(agreed ??= type).Is(type))
                return null;
        }

        return agreed;
    }

    private Dictionary<string, List<SyntaxNode>> FindLocals(bool inExpressions)
    {
        Dictionary<string, List<SyntaxNode>> locals = [];
        Func<SyntaxNode, bool> mayDeclare = inExpressions
            ? outer => outer is not (TypeSyntax or AttributeListSyntax)
            : outer => outer is not (ExpressionSyntax or ExpressionStatementSyntax or VariableDeclaratorSyntax or ParameterSyntax
                or AttributeListSyntax);
        foreach (SyntaxNode node in member.DescendantNodes(mayDeclare))
        {
            SyntaxToken name = (SyntaxKind)node.RawKind switch
            {
                SyntaxKind.VariableDeclarator => ((VariableDeclaratorSyntax)node).Identifier,
                SyntaxKind.Parameter => ((ParameterSyntax)node).Identifier,
                SyntaxKind.SingleVariableDesignation => ((SingleVariableDesignationSyntax)node).Identifier,
                SyntaxKind.ForEachStatement => ((ForEachStatementSyntax)node).Identifier,
                SyntaxKind.CatchDeclaration => ((CatchDeclarationSyntax)node).Identifier,
                _ => default,
            };
            if (name.RawKind == 0)
                continue;
            if (!locals.TryGetValue(name.ValueText, out List<SyntaxNode>? all))
                locals[name.ValueText] = all = [];
            all.Add(node);
        }

        return locals;
    }

    private ITypeSymbol? ReceiverOf(SimpleNameSyntax name, int steps)
    {
        if (LeftOf(name) is { } left)
            return TypeOf(left, steps - 1);
        INamedTypeSymbol? type = Type;
        while (type is not null && MemberOf(type, name.Identifier.ValueText) is null)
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
        ThisExpressionSyntax => Type,
        BaseExpressionSyntax => Type?.BaseType,
        SimpleNameSyntax name => LocalNamed(name) is { } local ? TypeOfLocal(local, steps - 1) : TypeOfMember(name, name, steps),
        MemberAccessExpressionSyntax access => TypeOfMember(access.Name, access, steps),
        MemberBindingExpressionSyntax binding => TypeOfMember(binding.Name, null, steps),
        InvocationExpressionSyntax call => Agreed(Overloads(call, steps).Select(method => method.ReturnType)),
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

    private ITypeSymbol? Named(ExpressionSyntax? type) => type is null or IdentifierNameSyntax { IsVar: true }
        ? null
        : types.Named((type as NullableTypeSyntax)?.ElementType ?? type, _declaration!);

    private ITypeSymbol? TypeOfMember(SimpleNameSyntax name, ExpressionSyntax? whole, int steps)
    {
        ITypeSymbol? receiver = ReceiverOf(name, steps);
        ISymbol? found = receiver is null ? null : MemberOf(receiver, name.Identifier.ValueText);
        if (found is not null)
            return found as ITypeSymbol ?? (found as IEventSymbol)?.Type ?? found.VariableType();
        ParameterSyntax? primary = whole != name
            ? null
            : _declaration!.ChildNodes().OfType<ParameterListSyntax>().FirstOrDefault()?.Parameters
                .FirstOrDefault(parameter => parameter.Identifier.ValueText == name.Identifier.ValueText);
        if (primary is not null)
            return Named(primary.Type);

        bool mayBeType = receiver is null
            && whole is not null
            && whole.DescendantNodes().All(part => part is TypeSyntax or MemberAccessExpressionSyntax);
        return mayBeType ? Named(whole) : null;
    }

    private ITypeSymbol? TypeOfLocal(SyntaxNode local, int steps) => local switch
    {
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Type.IsVar: true } } declarator =>
            TypeOf(declarator.Initializer?.Value, steps),
        VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax declaration } => Named(declaration.Type),
        ForEachStatementSyntax loop => loop.Type.IsVar ? ElementOf(TypeOf(loop.Expression, steps)) : Named(loop.Type),
        ParameterSyntax parameter => Named(parameter.Type),
        { Parent: DeclarationPatternSyntax pattern } => Named(pattern.Type),
        { Parent: DeclarationExpressionSyntax { Type.IsVar: false } declaration } => Named(declaration.Type),
        { Parent.Parent: ArgumentSyntax { NameColon: null, Parent: ArgumentListSyntax { Parent: InvocationExpressionSyntax call } list } argument } =>
            Agreed(Overloads(call, steps)
                .SelectMany(method => method.Parameters.Skip(list.Arguments.IndexOf(argument)).Take(1), (_, each) => each.Type)),
        _ => null,
    };

    private static ITypeSymbol? TypeOfElement(ITypeSymbol? container) => container is null
        ? null
        : (container as IArrayTypeSymbol)?.ElementType
            ?? Agreed(MembersOf(container, WellKnownMemberNames.Indexer).OfType<IPropertySymbol>().Select(indexer => indexer.Type));

    private ITypeSymbol? TypeOfAwaited(ExpressionSyntax task, int steps)
    {
        if (task is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "ConfigureAwait" } adapter })
            task = adapter.Expression;
        return TypeOf(task, steps) is { } type && type.IsTask() ? type.Awaited() : null;
    }

    private IEnumerable<IMethodSymbol> Overloads(InvocationExpressionSyntax call, int steps) =>
        call.Expression.LastName() is { } name && ReceiverOf(name, steps) is { } receiver
            ? MembersOf(receiver, name.Identifier.ValueText).OfType<IMethodSymbol>().Where(method => Takes(method, call.ArgumentList.Arguments.Count))
            : [];
}
