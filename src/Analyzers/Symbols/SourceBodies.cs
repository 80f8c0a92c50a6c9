using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Binds code outside the body being analysed, on demand. It is the only way to a symbol's source, and gives none
/// of another project's: an editor has that source, but a build has only the reference assembly.
/// </summary>
internal sealed class SourceBodies(Compilation compilation)
{
    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> _models = new();
    private readonly ConcurrentDictionary<string, NameIndex> _names = new();

    public Compilation Compilation => compilation;

    /// <summary>Whether the symbol is declared in this compilation.</summary>
    public bool Owns(ISymbol? symbol) => ReferenceEquals(symbol?.ContainingAssembly, compilation.Assembly);

    /// <summary>The members of a type, without those that another project's reference assembly would leave out.</summary>
    public IEnumerable<ISymbol> MembersOf(INamespaceOrTypeSymbol type) => type.GetMembers().Where(IsInSight);

    public bool IsInSight(ISymbol member) => Owns(member) || member.DeclaredAccessibility switch
    {
        Accessibility.Private => false,
        Accessibility.Internal or Accessibility.ProtectedAndInternal => member.ContainingAssembly.GivesAccessTo(compilation.Assembly),
        _ => true,
    };

    public ImmutableArray<SyntaxReference> PartsOf(ISymbol? symbol)
    {
        if (symbol is null || !Owns(symbol))
            return ImmutableArray<SyntaxReference>.Empty;
        if (symbol.OriginalDefinition is not IMethodSymbol method)
            return symbol.OriginalDefinition.DeclaringSyntaxReferences;
        method = method.ReducedFrom ?? method;
        return (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences;
    }

    /// <summary>The declaration that holds the member's code, which for a partial method is the implementing one.</summary>
    public SyntaxNode? Declaration(ISymbol member, CancellationToken cancel) =>
        PartsOf(member).FirstOrDefault()?.GetSyntax(cancel);

    /// <summary>Whether it belongs to an auto-property. Another project's source and its metadata tell that alike.</summary>
    public bool IsAutoAccessor(IMethodSymbol method, CancellationToken cancel)
    {
        if (method.AssociatedSymbol is not IPropertySymbol || method.IsAbstract || method.IsExtern)
            return false;
        SyntaxNode? declaration = method.OriginalDefinition.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancel);
        return declaration is null && !Owns(method)
            ? method.IsImplicitlyDeclared || method.Attribute("CompilerServices", "CompilerGeneratedAttribute") is not null
            : declaration is null or ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null };
    }

    public bool IsIterator(IMethodSymbol method, CancellationToken cancel) =>
        method.ReturnType.Name is "IEnumerable" or "IEnumerator" or "IAsyncEnumerable" or "IAsyncEnumerator"
        && Declaration(method, cancel) is { } declaration
        && declaration.DescendantNodes(node => node == declaration || node is not LocalFunctionStatementSyntax)
            .Any(node => node is YieldStatementSyntax);

    /// <summary>The expression that a field or a property is declared with, or that a getter or a method starts by returning.</summary>
    public ExpressionSyntax? ValueOf(ISymbol member, CancellationToken cancel)
    {
        ExpressionSyntax? given = Declaration(member, cancel) switch
        {
            VariableDeclaratorSyntax field => field.Initializer?.Value,
            PropertyDeclarationSyntax property => property.ExpressionBody?.Expression
                ?? property.Initializer?.Value
                ?? Returned(property.AccessorList?.Accessors.FirstOrDefault()),
            MethodDeclarationSyntax method => method.ExpressionBody?.Expression ?? FirstReturned(method.Body),
            _ => null,
        };
        while (given is ParenthesizedExpressionSyntax parenthesized)
            given = parenthesized.Expression;
        return given;

        static ExpressionSyntax? Returned(AccessorDeclarationSyntax? getter) =>
            getter?.ExpressionBody?.Expression ?? FirstReturned(getter?.Body);

        static ExpressionSyntax? FirstReturned(BlockSyntax? body) =>
            (body?.Statements.FirstOrDefault() as ReturnStatementSyntax)?.Expression;
    }

    /// <summary>Every value that a field or a property can have, with null for one that is out of sight.</summary>
    public List<IOperation?> ValuesOf(ISymbol member, CancellationToken cancel)
    {
        bool isSetOnlyByItsType = member.DeclaredAccessibility == Accessibility.Private
            || member is IFieldSymbol { IsReadOnly: true }
            || member is IPropertySymbol { SetMethod: null or { DeclaredAccessibility: Accessibility.Private } };
        if (!Owns(member) || !isSetOnlyByItsType)
            return [null];
        if (member is IPropertySymbol { GetMethod: { } getter } && !IsAutoAccessor(getter, cancel))
            return [.. ResultsOf(getter, cancel)];

        List<IOperation?> values =
        [
            .. ReferencesTo(member, cancel)
                .Where(use => use.IsChanged())
                .Select(use => (use.Parent as ISimpleAssignmentOperation)?.Value),
        ];
        if (ValueOf(member, cancel) is { } given)
            values.Add(OperationAt(given, cancel));
        return values;
    }

    /// <summary>What each <c>return</c> of a method gives.</summary>
    public IEnumerable<IOperation?> ResultsOf(IMethodSymbol method, CancellationToken cancel)
    {
        IOperation? body = BodyOf(method, cancel);
        return body.Descendants().OfType<IReturnOperation>()
            .Where(exit => exit.EnclosingFunction() == body as ILocalFunctionOperation)
            .Select(exit => exit.ReturnedValue);
    }

    public SemanticModel ModelFor(SyntaxNode node) =>
#pragma warning disable RS1030 // Callees live in other trees, and each model is kept.
        _models.GetOrAdd(node.SyntaxTree, tree => compilation.GetSemanticModel(tree));
#pragma warning restore RS1030

    public IOperation? OperationAt(SyntaxNode node, CancellationToken cancel) => ModelFor(node).GetOperation(node, cancel);

    /// <summary>The method's body; for a local function, the function.</summary>
    public IOperation? BodyOf(IMethodSymbol method, CancellationToken cancel) =>
        Declaration(method, cancel) is { } declaration and not (TypeDeclarationSyntax or ParameterSyntax)
            ? OperationAt(declaration, cancel)
            : null;

    /// <summary>The initializers of the fields and properties that each constructor of a type runs.</summary>
    public IEnumerable<IOperation> InitializersOf(INamedTypeSymbol type, CancellationToken cancel) =>
        from member in type.GetMembers()
        where member is IFieldSymbol or IPropertySymbol && !member.IsStatic
        from initializer in Declaration(member, cancel)?.ChildNodes().OfType<EqualsValueClauseSyntax>() ?? []
        let operation = OperationAt(initializer, cancel)
        where operation is not null
        select operation;

    /// <summary>What a primary or a default constructor calls first.</summary>
    public IMethodSymbol? BaseConstructorOf(IMethodSymbol constructor, CancellationToken cancel)
    {
        if (constructor.ContainingType is not { IsValueType: false, BaseType: { } type })
            return null;
        BaseTypeSyntax? written = (Declaration(constructor, cancel) as TypeDeclarationSyntax)?.BaseList?.Types.FirstOrDefault();
        IMethodSymbol? called = written is PrimaryConstructorBaseTypeSyntax call
            ? ModelFor(call).GetSymbolInfo(call, cancel).Symbol as IMethodSymbol
            : type.InstanceConstructors.FirstOrDefault(each => each.Parameters.IsEmpty);
        return called?.OriginalDefinition;
    }

    /// <summary>Every place in the outermost type around a private member that names it.</summary>
    public IEnumerable<IOperation> ReferencesTo(ISymbol member, CancellationToken cancel) => ReferencesAmong(
        PartsOf(member.OutermostType()).SelectMany(part => NamesIn(part.GetSyntax(cancel), member.Name, cancel)), member, cancel);

    /// <summary>Every place in the compilation that names a member.</summary>
    public IEnumerable<IOperation> ReferencesAnywhere(ISymbol member, CancellationToken cancel) =>
        member.DeclaredAccessibility == Accessibility.Private
            ? ReferencesTo(member, cancel)
            : ReferencesAmong(NamesAnywhere(member.Name, cancel), member, cancel);

    public IEnumerable<SimpleNameSyntax> NamesAnywhere(string name, CancellationToken cancel) =>
        IndexOf(name).TokensIn(compilation, cancel).Select(token => token.Parent).OfType<SimpleNameSyntax>();

    public IEnumerable<SimpleNameSyntax> NamesIn(SyntaxNode scope, string name, CancellationToken cancel) =>
        IndexOf(name).TokensIn(scope, cancel).Select(token => token.Parent).OfType<SimpleNameSyntax>();

    /// <summary>The files of the outermost type around a member.</summary>
    public IEnumerable<SyntaxTree?> TreesOfType(ISymbol member) => PartsOf(member.OutermostType()).Select(part => part.SyntaxTree);

    /// <summary>Those files for a private method, and else null for all.</summary>
    public IEnumerable<SyntaxTree?> TreesThatCanCall(IMethodSymbol method) => method.IsCalledOnlyInItsType() ? TreesOfType(method) : [null];

    private IEnumerable<IOperation> ReferencesAmong(IEnumerable<SimpleNameSyntax> names, ISymbol member, CancellationToken cancel)
    {
        member = member.OriginalDefinition;
        foreach (SimpleNameSyntax name in names)
        {
            SyntaxNode use = name.Qualified();
            if (member is IMethodSymbol && use.Parent is InvocationExpressionSyntax call)
                use = call;
            IOperation? operation = OperationAt(use, cancel);
            ISymbol? named = operation is IInvocationOperation invocation
                ? invocation.TargetMethod
                : (operation as IMemberReferenceOperation)?.Member;
            if (member.Is(named?.OriginalDefinition) && operation!.Parent is not INameOfOperation)
                yield return operation;
        }
    }

    private NameIndex IndexOf(string name) => _names.GetOrAdd(name, each => new([each]));
}
