using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Finds the private methods whose masks a new scope may come to cover.</summary>
internal static class Callees
{
    public static IEnumerable<SyntaxNode> PrivateFrom(StatementRange range, FixContext context)
    {
        HashSet<SyntaxNode> found = [];
        for (Queue<SyntaxNode> pending = new(range.Statements); pending.Count > 0;)
        {
            SyntaxNode caller = pending.Dequeue();
            SemanticModel model = context.ModelOf(caller.SyntaxTree);
            IEnumerable<SyntaxNode> declarations = caller.DescendantNodes().OfType<InvocationExpressionSyntax>()
                .Select(call => model.GetSymbolInfo(call, context.Cancellation).Symbol).OfType<IMethodSymbol>()
                .Where(method => method.DeclaredAccessibility == Accessibility.Private)
                .SelectMany(method => Declarations.Of(method.PartialImplementationPart ?? method, model.Compilation));
            foreach (SyntaxNode callee in declarations.Where(found.Add))
                pending.Enqueue(callee);
        }
        return found;
    }
}
