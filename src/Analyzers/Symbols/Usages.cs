using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Finds where a symbol is used. The text picks the candidates, and only those are bound.</summary>
internal sealed class Usages(SourceBodies sources, CancellationToken cancel)
{
    /// <summary>Every use of one of some words as a name.</summary>
    public IEnumerable<SimpleNameSyntax> Of(IEnumerable<string> words) =>
        new NameIndex(words).TokensIn(sources.Compilation, cancel).Select(word => word.Parent).OfType<SimpleNameSyntax>();

    /// <summary>The names that may stand for a symbol, in all the code that can see it.</summary>
    public IEnumerable<SimpleNameSyntax> MayName(ISymbol symbol)
    {
        string word = symbol is IMethodSymbol method ? method.SpelledName() : symbol.Name;
        if (symbol is ILocalSymbol or IParameterSymbol or IMethodSymbol { MethodKind: MethodKind.LocalFunction })
        {
            SyntaxNode[] scopes = [.. ScopesOf(symbol)];
            return In(scopes.Select(scope => scope.SyntaxTree).Distinct(), [word])
                .Where(name => name.Qualified() == name && scopes.Any(scope => scope.Contains(name)));
        }

        bool isPrivate = symbol is IMethodSymbol callee
            ? callee.IsCalledOnlyInItsType()
            : symbol.DeclaredAccessibility == Accessibility.Private;
        return isPrivate ? In(sources.TreesOfType(symbol).Distinct()!, [word]) : Of([word]);
    }

    /// <summary>The use of a variable, or the call of a method, that a name makes. Null if it names something else.</summary>
    public IOperation? Bind(SimpleNameSyntax name, ISymbol symbol)
    {
        SyntaxNode use = name.Qualified();
        if (symbol is not IMethodSymbol method)
        {
            IOperation? read = sources.OperationAt(use, cancel);
            return symbol.Is(read.Variable()) ? read : null;
        }

        IOperation? call = use.Parent is InvocationExpressionSyntax ? sources.OperationAt(use.Parent, cancel) : null;
        return call?.Callee()?.Definition() is { } callee && method.AndDeclarationsAbove().Any(each => callee.Is(each.Definition()))
            ? call
            : null;
    }

    public IEnumerable<IOperation> Of(ISymbol symbol) =>
        MayName(symbol).Select(name => Bind(name, symbol)).OfType<IOperation>();

    /// <summary>The calls of a method, also through its interfaces, or the constructions with a constructor.</summary>
    public IEnumerable<IOperation> CallsOf(IMethodSymbol method) => method.MethodKind == MethodKind.Constructor
        ? MayConstruct(method.ContainingType)
            .Select(creation => sources.OperationAt(creation, cancel))
            .OfType<IOperation>()
            .Where(call => method.Is(call.Callee()?.OriginalDefinition))
        : Of(method);

    /// <summary>
    /// Each <c>new T(…)</c>, and each <c>new(…)</c>, <c>base(…)</c> and <c>this(…)</c> in a file that spells the
    /// type.
    /// </summary>
    public IEnumerable<SyntaxNode> MayConstruct(INamedTypeSymbol type) =>
        FilesThatSpell(type.Name).SelectMany(tree => tree.GetRoot(cancel).DescendantNodes()).Where(node => node switch
        {
            ObjectCreationExpressionSyntax creation => creation.Type.DescendantTokens().Any(word => word.ValueText == type.Name),
            _ => node is ImplicitObjectCreationExpressionSyntax or ConstructorInitializerSyntax or PrimaryConstructorBaseTypeSyntax,
        });

    public IEnumerable<SyntaxTree> FilesThatSpell(string word)
    {
        int hash = Word.HashOf(word);
        return Words.Of(sources.Compilation, cancel).Where(words => words.MayHave(hash)).Select(words => words.Tree);
    }

    /// <summary>The symbols whose declarations have a name in their type or their attributes. None if it stands in code.</summary>
    public IEnumerable<ISymbol> DeclaredWith(SimpleNameSyntax name)
    {
        SyntaxNode? declaration = name.Ancestors().FirstOrDefault(node =>
            node is not (TypeSyntax or TypeArgumentListSyntax or TupleElementSyntax or AttributeSyntax or AttributeListSyntax));
        IEnumerable<SyntaxNode> declarators = declaration switch
        {
            VariableDeclarationSyntax variables => variables.Variables,
            BaseFieldDeclarationSyntax field => field.Declaration.Variables,
            ParameterSyntax or MemberDeclarationSyntax or AccessorDeclarationSyntax or LocalFunctionStatementSyntax => [declaration],
            _ => [],
        };
        return declarators.Select(each => sources.ModelFor(each).GetDeclaredSymbol(each, cancel)).OfType<ISymbol>();
    }

    /// <summary>The property that a record makes of its parameter.</summary>
    public ISymbol? PropertyOf(IParameterSymbol parameter) =>
        sources.Declaration(parameter, cancel) is { Parent.Parent: RecordDeclarationSyntax }
            ? parameter.ContainingType.GetMembers(parameter.Name).FirstOrDefault()
            : null;

    private IEnumerable<SyntaxNode> ScopesOf(ISymbol variable)
    {
        SyntaxNode? member = sources.Declaration(variable, cancel)?.FirstAncestorOrSelf<MemberDeclarationSyntax>();
        return member switch
        {
            null => [],
            TypeDeclarationSyntax => sources.PartsOf(variable.ContainingType).Select(part => part.GetSyntax(cancel)),
            GlobalStatementSyntax => [member.Parent!],
            _ => [member],
        };
    }

    private IEnumerable<SimpleNameSyntax> In(IEnumerable<SyntaxTree> trees, IEnumerable<string> words)
    {
        NameIndex index = new(words);
        return trees.SelectMany(tree => index.TokensIn(tree, cancel)).Select(word => word.Parent).OfType<SimpleNameSyntax>();
    }
}
