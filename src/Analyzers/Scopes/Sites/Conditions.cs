using System.Runtime.CompilerServices;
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
        where write is { Target: ILocalReferenceOperation { Type.IsReferenceType: true } local, Value.ConstantValue.HasValue: false }
            && IsRecord(local.Local, open.Resource, sites.Member)
        select write.Syntax;

    /// <summary>The statements before and after a half.</summary>
    public static IEnumerable<IOperation?> Neighbours(Site half)
    {
        if (half.Completion.Parent is not IExpressionStatementOperation { Parent: IBlockOperation block } statement)
            return [];
        int index = block.Operations.IndexOf(statement);
        return [block.Operations.ElementAtOrDefault(index - 1), block.Operations.ElementAtOrDefault(index + 1)];
    }

    /// <summary>The conditions that a half stands under, and the other halves of its resource do not.</summary>
    public static IEnumerable<IOperation> OfOnly(Site half)
    {
        List<Site> others = half.IsOpen ? half.Resource.Closes : half.Resource.Opens;
        return half.Operation.AncestorsInFunction().OfType<IConditionalOperation>()
            .Where(test => !others.Exists(other => test.Syntax.Span.Contains(other.Syntax.Span)))
            .Select(test => test.Condition);
    }

    /// <summary>Whether a field records that the pair is open, so that it may be open when the body starts and when it ends.</summary>
    public static bool IsTrackedInField(Resource resource)
    {
        IEnumerable<ISymbol?> tested = resource.Closes.SelectMany(OfOnly)
            .SelectMany(condition => condition.DescendantsAndSelf())
            .Select(part => part.Variable());
        return resource.Opens.SelectMany(RecordsOf)
            .Where(flag => flag is IFieldSymbol or IPropertySymbol or IParameterSymbol { RefKind: not RefKind.None })
            .Any(flag => tested.Any(flag.Is));
    }

    /// <summary>Whether a switch among the parameters decides on each open.</summary>
    public static bool CanSkipOpens(Resource resource, BodySites sites) => resource.Opens.TrueForAll(open =>
        Around(open).SelectMany(condition => condition.DescendantsAndSelf()).Any(part => sites.Body.OrdinalOf(part) is not null));

    /// <summary>Whether a close is on a path that gives up: in a handler, under a test, or before a throw or a failing return.</summary>
    public static bool IsOnFailure(Site close, BodySites sites)
    {
        bool isInHandler = close.Operation.AncestorsInFunction().Any(outer => outer is ICatchClauseOperation);
        if (isInHandler || close.Is(SiteTraits.OnlyOnFailure))
            return true;
        if (OfOnly(close).Any(condition => !AsksIfOpen(condition, close.Resource, sites)))
            return true;
        if (close.Operation.IsInFinally())
            return false;
        if (close.Completion.AncestorsInFunction().OfType<IBlockOperation>().FirstOrDefault() is not { } block)
            return false;

        IOperation? exit = block.Operations.FirstOrDefault(each =>
            each.Syntax.SpanStart > close.Syntax.SpanStart && each is IReturnOperation or IThrowOperation);
        if (exit is null && block.Parent is IConditionalOperation)
            exit = sites.Body.Operations.OfType<IReturnOperation>().LastOrDefault();
        return exit is IThrowOperation || (exit is IReturnOperation returned && IsFailure(returned.ReturnedValue));
    }

    /// <summary>The variables that are written along with an open: beside it, by it, or in the condition that it stands under.</summary>
    private static IEnumerable<ISymbol?> RecordsOf(Site open)
    {
        IEnumerable<IOperation?> assigned = Neighbours(open)
            .Select(each => ((each as IExpressionStatementOperation)?.Operation as ISimpleAssignmentOperation)?.Target);
        IEnumerable<IOperation> counted = OfOnly(open).SelectMany(condition => condition.DescendantsAndSelf())
            .OfType<IIncrementOrDecrementOperation>()
            .Select(count => count.Target);
        ISymbol? result = open.Is(SiteTraits.HasToken) ? null : open.Completion.StoredIn();
        return assigned.Concat(counted).Append(open.Argument?.Value).Select(target => target.Variable()).Append(result);
    }

    /// <summary>Whether a condition is only the open's own result, or a query.</summary>
    private static bool AsksIfOpen(IOperation condition, Resource resource, BodySites sites)
    {
        if (sites.Queries.ContainsKey(condition.Syntax) || sites.Calls.ContainsKey(condition.Syntax))
            return true;
        return condition.Variable() is { } flag
            && resource.Opens.Exists(open => flag.Is(open.Argument?.Value.Variable() ?? open.Completion.StoredIn()))
            && sites.Member.WritesTo(flag).Count() <= resource.Opens.Count;
    }

    public static bool IsFailure(IOperation? result)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return result?.Unwrap() switch
        {
            null => false,
            IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: not true } } => true,
            ITupleOperation tuple => IsFailure(tuple.Elements.FirstOrDefault(element => element.Type.IsBoolean()) ?? tuple.Elements[0]),
            { } task => task.Type.IsTask()
                && task.Callee() is { Name: "FromResult" or ".ctor" }
                && IsFailure(task.Arguments().FirstOrDefault()?.Value),
        };
    }

    private static bool IsRecord(ILocalSymbol local, Resource resource, Member member)
    {
        IOperation[] uses = member.UsesOf(local).ToArray();
        IOperation[] tests = uses.Where(use => use.Consumer() is IBinaryOperation or IIsPatternOperation).ToArray();
        return tests.Length > 0 && member.WritesTo(local).Count() == 1
            && uses.OfType<IVariableDeclaratorOperation>()
                .FirstOrDefault()?.GetVariableInitializer()?.Value.ConstantValue is { HasValue: true, Value: null }
            && tests.All(test =>
                resource.Closes.Exists(close =>
                    close.Operation.IsInFinally() && Around(close).Any(condition => condition.Syntax.Span.Contains(test.Syntax.Span))));
    }

    private static IEnumerable<IOperation> Around(Site half) =>
        half.Operation.AncestorsInFunction()
            .Select(outer => (outer as IConditionalOperation)?.Condition ?? (outer as ISwitchOperation)?.Value)
            .OfType<IOperation>();

    private static IEnumerable<SyntaxNode> CallsAround(Site half) =>
        Around(half).SelectMany(condition => condition.DescendantsAndSelf())
            .Where(part => part is IInvocationOperation or IPropertyReferenceOperation)
            .Select(part => part.Syntax);
}
