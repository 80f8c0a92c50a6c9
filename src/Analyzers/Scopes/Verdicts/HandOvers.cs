using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Recognises the ways in which correct code leaves a pair unbalanced within one body.</summary>
internal sealed class HandOvers(BodySites sites, CalleeEffects elsewhere, Reachability reach, PairTable table, CancellationToken cancel)
{
    private readonly Dictionary<Resource, bool> _hasCloser = [];

    /// <summary>The body of a half is unbalanced by design.</summary>
    public bool IsHalfItself { get; } = sites.Body.Owner is IMethodSymbol method && table.IsHalf(method);

    /// <summary>One mode is taken and the other given up in the next statement: a downgrade of the caller's lock.</summary>
    public static bool IsTrade(Site open, Site close) =>
        !close.Is(SiteTraits.HasToken) && close.Resource.Opens.Count == 0 && open.Resource.Closes.Count == 0 && Neighbours(open.Completion).Contains(close.Completion.Parent);

    /// <summary>Whether the body closes only when it fails, and leaves the rest to what it returns or to another member.</summary>
    /// <param name="open">The open.</param>
    /// <param name="leaks">The exits that it is open at.</param>
    /// <param name="isRepeated">Whether a loop comes back to it while it is open. A loop that dispatches work may never return.</param>
    public bool IsHandedOver(Site open, IEnumerable<Leak> leaks, bool isRepeated)
    {
        Leak[] returns = [.. leaks.Where(leak => leak.Exit == ExitKind.Return)];
        if (open.Is(SiteTraits.ScopeObject) || (open.Is(SiteTraits.HasToken) && open.Pair.Has(PairOptions.Strict))
            || (returns.Length == 0 && !(isRepeated && open.Pair.Has(PairOptions.Signal))))
        {
            return false;
        }

        Resource resource = open.Resource;
        if ((returns.Length > 0 && returns.All(leak => IsKeptBefore(open, leak.Witness))) || IsSkippedOnceDisposed(resource))
            return true;
        if (!_hasCloser.TryGetValue(resource, out bool handed))
        {
            ITypeSymbol? result = (sites.Body.Owner as IMethodSymbol)?.ReturnType.Awaited();
            _hasCloser[resource] = handed = resource.Closes.TrueForAll(close => IsOnFailure(close) || !reach.ReturnsAfter(close))
                && (result.IsDisposable() || elsewhere.HasCloser(result, resource) || IsClosedByAnotherMember(resource) || IsDeclaredElsewhere(resource));
        }

        return handed;
    }

    /// <summary>Whether a caller may open the pair and leave the close to this body.</summary>
    public bool IsInherited(Resource resource) => resource.Opens.Count > 0 && elsewhere.IsRelayedHere(resource);

    /// <summary>
    /// Whether it can be open without any body having opened it. A mutex may be created owned. A semaphore that starts at 0
    /// counts events, and so may one that is not known to have one slot, if some member only releases it.
    /// </summary>
    public bool StartsOpen(Resource resource)
    {
        if (!resource.Pair.Has(PairOptions.Lock) || resource.Receiver is not { Type.IsReferenceType: true })
            return false;
        ISymbol? variable = resource.Receiver.Variable();
        if (!resource.Pair.Has(PairOptions.Signal))
            return resource.Pair.CanBeAbandoned && InitialStates(variable).Contains("true");
        string[] initial = InitialStates(variable).ToArray();
        return initial.Contains("0") || (!initial.Contains("1") && variable is IFieldSymbol or IPropertySymbol && IsClosedByAnotherMember(resource));
    }

    /// <summary>Whether a field records that the pair is open, so that it may be open when the body starts and when it ends.</summary>
    public static bool IsTrackedInField(Resource resource) => resource.Opens.Exists(open =>
        Neighbours(open.Completion).Select(statement => ((statement as IExpressionStatementOperation)?.Operation as ISimpleAssignmentOperation)?.Target.Variable())
            .Append(open.Argument?.Value.Variable()).Append(open.Is(SiteTraits.HasToken) ? null : open.Completion.StoredIn())
            .Concat(Guards(open, resource.Closes).SelectMany(guard => guard.DescendantsAndSelf()).OfType<IIncrementOrDecrementOperation>().Select(count => count.Target.Variable()))
            .Any(flag => flag is IFieldSymbol or IPropertySymbol or IParameterSymbol { RefKind: not RefKind.None }
                && resource.Closes.Exists(close => Guards(close).Any(guard => Mentions(guard, flag)))));

    private static IEnumerable<IOperation?> Neighbours(IOperation half)
    {
        if (half.Parent is not IExpressionStatementOperation { Parent: IBlockOperation block } statement)
            return [];
        int index = block.Operations.IndexOf(statement);
        return [block.Operations.ElementAtOrDefault(index - 1), block.Operations.ElementAtOrDefault(index + 1)];
    }

    private static IEnumerable<IOperation> Guards(Site close) => Guards(close, close.Resource.Opens);

    /// <summary>The conditions that a half stands under, and the other halves do not.</summary>
    private static IEnumerable<IOperation> Guards(Site half, List<Site> others) => half.Operation.AncestorsInFunction().OfType<IConditionalOperation>()
        .Where(test => !others.Exists(other => test.Syntax.Span.Contains(other.Syntax.Span))).Select(test => test.Condition);

    private static bool Mentions(IOperation condition, ISymbol? variable) => variable is not null && condition.DescendantsAndSelf().Any(part => variable.Is(part.Variable()));

    /// <summary>Releasing a disposed lock throws, so <c>finally { if (!_disposed) … }</c> is meant.</summary>
    private static bool IsSkippedOnceDisposed(Resource resource) => resource.Receiver?.Type.IsDisposable() == true
        && resource.Closes.Exists(close => close.Operation.IsInFinally() && Guards(close).SelectMany(guard => guard.DescendantsAndSelf())
            .Any(part => part is IMemberReferenceOperation flag && flag.Member.Name.IndexOf("dispos", StringComparison.OrdinalIgnoreCase) >= 0));

    private static bool IsFailure(IOperation? result)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return result?.Unwrap() switch
        {
            null => false,
            IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: not true } } => true,
            ITupleOperation tuple => IsFailure(tuple.Elements.FirstOrDefault(element => element.Type.IsBoolean()) ?? tuple.Elements[0]),
            { } task when task.Type.IsTask() && task.Callee() is { Name: "FromResult" or ".ctor" } => IsFailure(task.Arguments().FirstOrDefault()?.Value),
            _ => result.Syntax.IsKind(SyntaxKind.NullLiteralExpression),
        };
    }

    /// <summary>Whether a lock in a local is stored or returned on the way to an exit, with no close below, so that whoever finds it there must release it.</summary>
    private bool IsKeptBefore(Site open, SyntaxNode? exit) => open.Pair.Has(PairOptions.Lock) && open.Resource.Receiver.Variable() is ILocalSymbol local
        && sites.Member.UsesOf(local).Where(IsKept).Any(use => use.Syntax.SpanStart > open.Syntax.SpanStart
            && use.Syntax.FirstAncestorOrSelf<StatementSyntax>() is { } statement && (statement.Parent as BlockSyntax ?? statement) is var run
            && (exit is null || (run.Contains(exit) && use.Syntax.SpanStart < exit.Span.End))
            && !open.Resource.Closes.Exists(close => run.Contains(close.Syntax) && close.Syntax.SpanStart > use.Syntax.SpanStart));

    private static bool IsKept(IOperation use) => use.Consumer()
        is IReturnOperation or ISimpleAssignmentOperation { Target: IMemberReferenceOperation or IArrayElementReferenceOperation or IParameterReferenceOperation }
        or IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Add" or "TryAdd" or "Push" or "Enqueue" } };

    private bool IsClosedByAnotherMember(Resource resource) =>
        elsewhere.HasCloser(sites.Body.Owner.OutermostType(), resource)
        || elsewhere.HasCloser(resource.Receiver.Variable()?.ContainingType, resource)
        || elsewhere.HasCloserAnywhere(resource);

    /// <summary>Another assembly may have a member that only closes its own lock.</summary>
    private bool IsDeclaredElsewhere(Resource resource) =>
        resource.Receiver.Variable() is (IFieldSymbol or IPropertySymbol) and var holder && !sites.Member.Sources.Owns(holder);

    /// <summary>The first argument of each construction that the variable is given.</summary>
    private IEnumerable<string> InitialStates(ISymbol? variable)
    {
        if (variable is null || sites.Member.Sources.Declaration(variable, cancel) is not { } declaration)
            return [];
        SyntaxNode scope = variable is ILocalSymbol ? sites.Member.Root.Operation.Syntax : declaration.FirstAncestorOrSelf<TypeDeclarationSyntax>() ?? declaration;
        bool isReadOnly = variable is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true };
        return scope.DescendantNodes(node => !isReadOnly || node is not MethodDeclarationSyntax).OfType<BaseObjectCreationExpressionSyntax>()
            .Where(creation => creation.Parent?.Parent == declaration || (creation.Parent is AssignmentExpressionSyntax assignment && assignment.Left.GetLastToken().ValueText == variable.Name))
            .Select(creation => creation.ArgumentList?.Arguments.FirstOrDefault()?.Expression.ToString() ?? "");
    }

    private bool IsOnFailure(Site close)
    {
        if (close.Operation.AncestorsInFunction().Any(outer => outer is ICatchClauseOperation) || Guards(close).Any(guard => !AsksIfOpen(guard, close.Resource)))
            return true;
        if (close.Operation.IsInFinally() || close.Completion.AncestorsInFunction().OfType<IBlockOperation>().FirstOrDefault() is not { } block)
            return false;
        IOperation? exit = block.Operations.FirstOrDefault(statement => statement.Syntax.SpanStart > close.Syntax.SpanStart && statement is IReturnOperation or IThrowOperation);
        return exit is IThrowOperation || (exit is IReturnOperation returned && IsFailure(returned.ReturnedValue))
            || (exit is null && block.Parent is IConditionalOperation && sites.Body.Operations.OfType<IReturnOperation>().LastOrDefault() is { } last && IsFailure(last.ReturnedValue));
    }

    /// <summary>Whether a condition is only the open's own result, or a query.</summary>
    private bool AsksIfOpen(IOperation condition, Resource resource) => sites.Queries.ContainsKey(condition.Syntax)
        || (condition.Variable() is { } flag && resource.Opens.Exists(open => flag.Is(open.Argument?.Value.Variable() ?? open.Completion.StoredIn()))
            && sites.Member.WritesTo(flag).Count() <= resource.Opens.Count);
}
