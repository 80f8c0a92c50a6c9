using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Binds code outside the body being analysed, on demand.</summary>
internal sealed class SourceBodies(Compilation compilation)
{
    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> _models = new();
    private readonly ConcurrentDictionary<SyntaxNode, ILookup<string, SimpleNameSyntax>> _names = new();

    public Compilation Compilation => compilation;

    /// <summary>The declaration that holds the member's code, which for a partial method is the implementing one.</summary>
    public static SyntaxNode? Declaration(ISymbol member, CancellationToken cancel)
    {
        member = member.OriginalDefinition;
        if (member is IMethodSymbol method)
            member = (method.ReducedFrom ?? method).PartialImplementationPart ?? method.ReducedFrom ?? method;
        return member.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancel);
    }

    /// <summary>The expression that a field or a property is declared with, or that a getter or a method starts by returning.</summary>
    public static ExpressionSyntax? ValueOf(ISymbol member, CancellationToken cancel)
    {
        ExpressionSyntax? given = Declaration(member, cancel) switch
        {
            VariableDeclaratorSyntax field => field.Initializer?.Value,
            PropertyDeclarationSyntax property => property.ExpressionBody?.Expression ?? property.Initializer?.Value ?? Returned(property.AccessorList?.Accessors.FirstOrDefault()),
            MethodDeclarationSyntax method => method.ExpressionBody?.Expression ?? (method.Body?.Statements.FirstOrDefault() as ReturnStatementSyntax)?.Expression,
            _ => null,
        };
        while (given is ParenthesizedExpressionSyntax parenthesized)
            given = parenthesized.Expression;
        return given;

        static ExpressionSyntax? Returned(AccessorDeclarationSyntax? getter) =>
            getter?.ExpressionBody?.Expression ?? (getter?.Body?.Statements.FirstOrDefault() as ReturnStatementSyntax)?.Expression;
    }

    /// <summary>Null for a tree of another project, which an editor shows as source too.</summary>
    public SemanticModel? ModelFor(SyntaxNode node)
    {
        if (_models.TryGetValue(node.SyntaxTree, out SemanticModel? model))
            return model;
#pragma warning disable RS1030 // Callees live in other trees, and each model is made once.
        return compilation.ContainsSyntaxTree(node.SyntaxTree) ? _models.GetOrAdd(node.SyntaxTree, compilation.GetSemanticModel(node.SyntaxTree)) : null;
#pragma warning restore RS1030
    }

    public IOperation? OperationAt(SyntaxNode node, CancellationToken cancel) => ModelFor(node)?.GetOperation(node, cancel);

    /// <summary>The method's body; for a local function, the function.</summary>
    public IOperation? BodyOf(IMethodSymbol method, CancellationToken cancel) =>
        Declaration(method, cancel) is { } declaration and not TypeDeclarationSyntax ? OperationAt(declaration, cancel) : null;

    /// <summary>Every place in the outermost type around a private member that names it.</summary>
    public IEnumerable<IOperation> ReferencesTo(ISymbol member, CancellationToken cancel)
    {
        member = member.OriginalDefinition;
        foreach (SyntaxReference part in member.OutermostType()?.DeclaringSyntaxReferences ?? ImmutableArray<SyntaxReference>.Empty)
        {
            foreach (SimpleNameSyntax name in _names.GetOrAdd(part.GetSyntax(cancel), IndexNames)[member.Name])
            {
                SyntaxNode use = name.Parent is MemberBindingExpressionSyntax || (name.Parent is MemberAccessExpressionSyntax access && access.Name == name) ? name.Parent : name;
                if (member is IMethodSymbol && use.Parent is InvocationExpressionSyntax call)
                    use = call;
                IOperation? operation = OperationAt(use, cancel);
                ISymbol? named = operation is IInvocationOperation invocation ? invocation.TargetMethod : (operation as IMemberReferenceOperation)?.Member;
                if (member.Is(named?.OriginalDefinition) && operation!.Parent is not INameOfOperation)
                    yield return operation;
            }
        }
    }

    private static ILookup<string, SimpleNameSyntax> IndexNames(SyntaxNode type) =>
        type.DescendantNodes().OfType<SimpleNameSyntax>().ToLookup(name => name.Identifier.ValueText);
}
