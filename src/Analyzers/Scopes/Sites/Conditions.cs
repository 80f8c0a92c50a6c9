using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Reads what the author relied on from the conditions that stand around a pair's halves.</summary>
internal static class Conditions
{
    /// <summary>The calls in a condition around a close that a condition around one of its opens makes too.</summary>
    public static HashSet<SyntaxNode> AskedAgain(IEnumerable<Resource> resources) =>
    [
        .. from resource in resources
           let first = resource.Opens.SelectMany(CallsAround).ToLookup(call => call.ToString())
           from again in resource.Closes.SelectMany(CallsAround)
           where first[again.ToString()].Any() && !first[again.ToString()].Contains(again)
           select again,
    ];

    /// <summary>
    /// The assignments that record an open in a local that starts as null: its only write, beside the open,
    /// with every test of the local guarding a close in a finally block.
    /// </summary>
    public static IEnumerable<SyntaxNode> Records(BodySites sites) =>
        from open in sites.Sites
        where open.IsOpen
        let statement = open.Operation.AncestorsInFunction().FirstOrDefault(outer => outer is IExpressionStatementOperation)
        where statement?.Parent is IBlockOperation
        let block = ((IBlockOperation)statement.Parent!).Operations
        let index = block.IndexOf(statement)
        from beside in new[] { block.ElementAtOrDefault(index - 1), block.ElementAtOrDefault(index + 1) }
        let write = (beside as IExpressionStatementOperation)?.Operation as ISimpleAssignmentOperation
        where write is { Target: ILocalReferenceOperation { Type.IsReferenceType: true } local, Value.ConstantValue.HasValue: false } && IsRecord(local.Local, open.Resource, sites.Member)
        select write.Syntax;

    private static bool IsRecord(ILocalSymbol local, Resource resource, Member member)
    {
        IOperation[] uses = member.UsesOf(local).ToArray();
        IOperation[] tests = uses.Where(use => use.Consumer() is IBinaryOperation or IIsPatternOperation).ToArray();
        return tests.Length > 0 && member.WritesTo(local).Count() == 1
            && uses.OfType<IVariableDeclaratorOperation>().FirstOrDefault()?.GetVariableInitializer()?.Value.ConstantValue is { HasValue: true, Value: null }
            && tests.All(test => resource.Closes.Exists(close => close.Operation.IsInFinally() && Around(close).Any(condition => condition.Syntax.Span.Contains(test.Syntax.Span))));
    }

    private static IEnumerable<IOperation> Around(Site half) =>
        half.Operation.AncestorsInFunction().Select(outer => (outer as IConditionalOperation)?.Condition ?? (outer as ISwitchOperation)?.Value).OfType<IOperation>();

    private static IEnumerable<SyntaxNode> CallsAround(Site half) =>
        Around(half).SelectMany(condition => condition.DescendantsAndSelf()).Where(part => part is IInvocationOperation or IPropertyReferenceOperation).Select(part => part.Syntax);
}
