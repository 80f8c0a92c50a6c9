using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells whether a body means to return with a pair open, and to whom it leaves the close.</summary>
internal sealed class HandOvers(BodySites sites, Closers closers, Reachability reach)
{
    private readonly Dictionary<Resource, string?> _known = [];

    /// <summary>The body of a declared half is unbalanced by design.</summary>
    public bool IsHalfItself { get; } = sites.Body.Method is { } method && sites.Around.Analysis.Table.IsHalf(method);

    /// <summary>One mode is taken and the other given up in the next statement: a downgrade of the caller's lock.</summary>
    public static bool IsTrade(Site open, Site close) =>
        !close.Is(SiteTraits.HasToken)
        && close.Resource.Opens.Count == 0
        && open.Resource.Closes.Count == 0
        && (open.Completion == close.Completion || Conditions.Neighbours(open).Contains(close.Completion.Parent));

    /// <summary>Why it is no fault that a body with closes of its own leaves an open unclosed, or null.</summary>
    /// <param name="open">The open.</param>
    /// <param name="returns">The returns that it is open at.</param>
    /// <param name="isRepeated">Whether a loop comes back to it while it is open. A loop that dispatches work may never return.</param>
    public string? WhyLeftOpen(Site open, Leak[] returns, bool isRepeated)
    {
        bool hasToken = open.Is(SiteTraits.ScopeObject) || (open.Is(SiteTraits.HasToken) && open.Pair.Has(PairOptions.Strict));
        if (hasToken || (returns.Length == 0 && !(isRepeated && open.Pair.Has(PairOptions.Signal))))
            return null;
        if (returns.Length > 0 && returns.All(leak => IsKeptBefore(open, leak.Witness)))
            return "the lock is stored or returned while it is held";
        if (!_known.TryGetValue(open.Resource, out string? reason))
            _known[open.Resource] = reason = WhyLeftOpen(open.Resource);
        return reason;
    }

    /// <summary>Why a close may have something to close that the body did not open, or null.</summary>
    public string? WhyOpenOnEntry(Site close, bool isNeverMatched)
    {
        Resource resource = close.Resource;
        if (Conditions.CanSkipOpens(resource, sites) && closers.IsOpenedByCaller(close.Pair))
            return "a caller opens it, and leaves the close to this method";

        if (IsJustInCase(close))
            return "a handler closes it just in case";

        bool IsDroppedIn(ILockOperation statement) => statement.Syntax.Contains(close.Syntax)
            && sites.Names(statement.LockedValue, resource)
            && resource.Opens.Exists(open => open.Syntax.SpanStart > close.Syntax.SpanStart && statement.Syntax.Contains(open.Syntax));
        if (close.Pair.IsBehindLockStatement && sites.Body.LockStatements.Exists(IsDroppedIn))
            return "it drops the lock of a lock statement for a while";
        return isNeverMatched && !close.Pair.Has(PairOptions.Lock) && closers.HasOpener(resource)
            ? "another member only opens it, and such pairs stack"
            : null;
    }

    /// <summary>Whether any code in sight, or the caller of a guard, can close what the body leaves open.</summary>
    public bool HasCloser(Resource resource)
    {
        ITypeSymbol? result = sites.Body.Method?.ReturnType.Awaited();
        return closers.Of(resource).Any(closers.IsEntryPoint)
            || GuardTypes.HasCloser(result, resource.Pair, sites.Around)
            || (sites.Body.Method is { } method && closers.IsClosedByCaller(method, resource.Pair));
    }

    /// <summary>Why the pair can be open without any body having opened it, or null.</summary>
    public string? WhyStartsOpen(Resource resource)
    {
        if (!resource.Pair.Has(PairOptions.Signal) && !resource.Pair.CanBeAbandoned)
            return null;
        long?[] initial = [.. LockObjects.InitialStates(resource.Holder, sites.Member, sites.Cancel)];
        if (!resource.Pair.Has(PairOptions.Signal))
            return initial.Contains(1) ? "the mutex is created owned" : null;
        if (initial.Contains(0))
            return "the semaphore starts at 0, so it is a signal";
        bool guards = initial.Contains(1) || (resource.Closes.Count == 0 && LockObjects.IsToBeGivenBack(resource, sites));
        bool mayCountEvents = (!guards || WaitsAsForSignal(resource)) && resource.Holder is IFieldSymbol or IPropertySymbol;
        return mayCountEvents && closers.Of(resource).Any(body => body.Parent is null && closers.IsEntryPoint(body) && !Calls(body))
            ? "another member only releases the semaphore, so it may count events"
            : null;
    }

    /// <summary>A handler cannot tell how far its block got, and a spare <c>EndUpdate</c> harms less than a missing one.</summary>
    private static bool IsJustInCase(Site close) =>
        close.Pair.Has(PairOptions.Caught)
        && !close.Pair.Has(PairOptions.Succeeds)
        && !close.Is(SiteTraits.HasToken)
        && close.Operation.AncestorsInFunction().Any(outer => outer is ICatchClauseOperation);

    /// <summary>Whether it waits again for what it has just taken, or sleeps on it in a loop without asking whether it got it.</summary>
    private bool WaitsAsForSignal(Resource resource) =>
        (resource is { Opens: [var first, var second], Closes: [var close] }
            && second.Syntax.SpanStart < close.Syntax.SpanStart
            && first.Completion.Parent?.Parent == second.Completion.Parent?.Parent)
        || (resource.Opens is [var only]
            && only.Is(SiteTraits.CanFail)
            && only.Completion.Consumer() is IExpressionStatementOperation
            && reach.Repeats(only));

    /// <summary>Whether the body calls that one, whose close is then one of its own.</summary>
    private bool Calls(Body callee) => sites.Calls.Values.Any(call => call.Call.Function.Definition().Is(callee.Method?.Definition()));

    private string? WhyLeftOpen(Resource resource)
    {
        if (IsSkippedOnceDisposed(resource))
            return "its close is skipped only once the lock is disposed";
        if (IsChosenByArgument(resource))
            return "an argument asks for it to stay open, and a caller closes it";
        if (!resource.Closes.TrueForAll(close => Conditions.IsOnFailure(close, sites) || !reach.ReturnsAfter(close)))
            return null;

        // Another assembly may have a member that only closes its own lock.
        bool isForeign = resource.Holder is IFieldSymbol or IPropertySymbol && !sites.Member.Sources.Owns(resource.Holder);
        return isForeign || sites.Body.Method?.ReturnType.Awaited().IsDisposable() == true || HasCloser(resource)
            ? "the method closes it only when it fails, and other code can do the rest"
            : null;
    }

    private bool IsChosenByArgument(Resource resource) =>
        sites.Body.Method is { } method
        && sites.Around.Summaries.Of(method).Outcomes.Any(outcome =>
            !outcome.Given.IsEmpty && outcome.Changes.Any(change => change.Pair == resource.Pair))
        && closers.IsClosedByCaller(method, resource.Pair);

    /// <summary>Releasing a disposed lock throws, so <c>finally { if (!_disposed) … }</c> is meant.</summary>
    private bool IsSkippedOnceDisposed(Resource resource) => resource.Holder?.VariableType().IsDisposable() == true
        && resource.Closes.Where(close => close.Operation.IsInFinally())
            .SelectMany(Conditions.OfOnly)
            .SelectMany(condition => condition.DescendantsAndSelf())
            .Any(part => part is IMemberReferenceOperation flag && IsSetOnlyOnDisposal(flag.Member, resource));

    private bool IsSetOnlyOnDisposal(ISymbol flag, Resource resource)
    {
        SourceBodies sources = sites.Member.Sources;
        if (!sources.Owns(flag))
            return flag.Name is "IsDisposed" or "Disposed" or "Disposing";

        // A property stands for the fields that it reads.
        IEnumerable<IOperation> read = flag is IPropertySymbol { GetMethod: { } getter }
            ? sources.BodyOf(getter, sites.Cancel).Descendants()
            : [];
        IOperation[] writes =
        [
            .. read.OfType<IFieldReferenceOperation>().Select(field => (ISymbol)field.Field).Append(flag)
                .SelectMany(each => sources.ReferencesTo(each, sites.Cancel))
                .Where(use => use.IsChanged() && use.Parent?.Parent is not IArgumentOperation && !IsVolatileRead(use)),
        ];
        return writes.Length > 0 && writes.All(IsInDisposal);

        bool IsInDisposal(IOperation write) =>
            sites.Around.Analysis.MemberAround(write, sites.Cancel) is { } member && Disposes(member.Root, resource);

        static bool IsVolatileRead(IOperation use) => use.Parent?.Parent?.Callee()?.Name == "Read";
    }

    private static bool Disposes(Body body, Resource resource) =>
        body.Owner.DisplayName() is "Dispose" or "DisposeAsync"
        || body.Method?.MethodKind == MethodKind.Constructor
        || body.Operations.Exists(call => call.Callee()?.Name is "Dispose" or "Close" && resource.Holder.Is(call.Instance().Variable()));

    /// <summary>
    /// Whether a lock in a variable, or its owner, is stored or returned on the way to an exit, with no close below,
    /// so that whoever finds it there must release it.
    /// </summary>
    private bool IsKeptBefore(Site open, SyntaxNode? exit)
    {
        if (!open.Pair.Has(PairOptions.Lock) || open.Resource.Path is not { Variable: { } local } path)
            return false;

        // A parameter, or the owner of a lock, is handed over only if it is never handed out after a close.
        int firstClose = open.Resource.Closes.Select(close => close.Syntax.SpanStart).DefaultIfEmpty(int.MaxValue).Min();
        bool isOwnLock = local is ILocalSymbol && path.Members.IsEmpty;
        if (!isOwnLock && sites.Member.UsesOf(local).Any(use => use.Syntax.SpanStart > firstClose && IsKept(use)))
            return false;
        return sites.Member.UsesOf(local).Where(use => IsKept(use) && use.Syntax.SpanStart > open.Syntax.SpanStart).Any(use =>
        {
            StatementSyntax statement = use.Syntax.FirstAncestorOrSelf<StatementSyntax>()!;
            SyntaxNode run = statement.Parent as BlockSyntax ?? statement;
            bool leadsToExit = exit is null || (run.Contains(exit) && use.Syntax.SpanStart < exit.Span.End);
            bool IsBelowUse(Site close) => run.Contains(close.Syntax) && close.Syntax.SpanStart > use.Syntax.SpanStart;
            return leadsToExit && !open.Resource.Closes.Exists(IsBelowUse);
        });
    }

    private bool IsKept(IOperation use) => use.Syntax.FirstAncestorOrSelf<StatementSyntax>() is not null && use.Consumer() switch
    {
        IArgumentOperation { Parent: { } call, Parameter.OriginalDefinition.Type: ITypeParameterSymbol } =>
            sites.Around.Analysis.Library.Of(call) == Behaviour.Collection,
        ISimpleAssignmentOperation assignment => assignment.Target is not (ILocalReferenceOperation or IDiscardOperation),
        var other => other is IReturnOperation,
    };
}
