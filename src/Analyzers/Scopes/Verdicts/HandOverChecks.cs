using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the faults of a body that leaves the close of a lock to other code.</summary>
internal sealed class HandOverChecks(BodySites sites, Observations seen, Closers closers, HandOvers handOvers)
{
    private Surroundings Around => sites.Around;

    /// <param name="open">An open that the body does not have to close.</param>
    /// <param name="leaks">The exits that it is open at.</param>
    public Finding? Check(Site open, Leak[] leaks)
    {
        if (open.Is(SiteTraits.HasToken | SiteTraits.Captured) || open.Resource.IsClosedElsewhere)
            return null;
        if (!open.Pair.Has(PairOptions.Lock))
            return NeverEnded(open, leaks);
        if (sites.Body is not { Parent: null, Method: { } method } || handOvers.IsHalfItself)
            return null;
        if (!Array.Exists(leaks, leak => leak.Exit == ExitKind.Return))
            return null;
        if (GuardTypes.IsDisposal(method))
            return InGuardsDispose(open);
        if (!LockObjects.IsToBeGivenBack(open.Resource, sites) && open.Resource.Closes.Count == 0)
            return null;
        return NeverClosed(open, method) ?? HeldOnFailure(open) ?? HeldOnException(open, leaks);
    }

    /// <summary>A guard's <c>Dispose</c> that exits another mode than the guard has taken.</summary>
    public Finding? CheckClose(Site close)
    {
        if (!GuardTypes.IsDisposal(sites.Body.Owner) || sites.Sites.Count > 1 || !close.Pair.Has(PairOptions.Lock))
            return null;
        Pair[] taken = [.. TakenByGuard(close.Pair)];
        return taken is [var other] && other != close.Pair && !close.AlsoCloses.Contains(other)
            ? new(Fault.OtherKind, close) { Taken = other }
            : null;
    }

    /// <summary>Whether a private lock that is held from its construction can never be released.</summary>
    public bool IsNeverGivenUp(Resource resource) => IsPrivate(resource) && !HasEntryCloser(resource) && closers.IsTakenElsewhere(resource);

    private Finding? InGuardsDispose(Site open) =>
        open.Resource.Closes.Count == 0 && open.Resource.Path.Root == PathRoot.This && TakenByGuard(open.Pair).Any()
            ? new(Fault.OpenedAgainInDispose, open)
            : null;

    /// <summary>The modes of a lock that are open when an instance of the body's type is made or returned.</summary>
    private IEnumerable<Pair> TakenByGuard(Pair pair)
    {
        INamedTypeSymbol type = sites.Body.Owner.ContainingType;
        bool Creates(IOperation each) => each is IObjectCreationOperation && type.Is(each.Type?.OriginalDefinition);
        // A factory that nothing in the project calls has no summary yet.
        IEnumerable<Summary> factories = sites.Member.Sources.NamesAnywhere(type.Name, sites.Cancel)
            .Select(name => name.CodeAround())
            .OfType<SyntaxNode>()
            .Distinct()
            .Select(member => Around.Analysis.BodyAt(member, sites.Cancel))
            .OfType<Body>()
            .Where(body => body.Operations.Exists(Creates))
            .Select(Around.SummaryOf);
        return type.InstanceConstructors.Select(Around.Summaries.Of).Concat(factories)
            .SelectMany(summary => summary.Exact)
            .Where(change => change is { Kind: ChangeKind.Opens, Carrier: Carrier.Guard } && change.Pair.Family == pair.Family)
            .Select(change => change.Pair)
            .Distinct();
    }

    /// <summary>A try that does not wait, and is never given back, is a latch, and a lock that nobody else takes hangs nobody.</summary>
    private Finding? NeverClosed(Site open, IMethodSymbol method)
    {
        Resource resource = open.Resource;
        if (resource.Closes.Count > 0 || open.Is(SiteTraits.NeverBlocks) || seen.Shared.Contains(open) || !IsPrivate(resource))
            return null;

        // If nothing closes what a helper opens, the helper has the warning.
        bool isOwnFault = !open.Is(SiteTraits.Helper) || closers.IsClosedByCaller(open.Operation.Callee()!.OriginalDefinition, open.Pair);
        return isOwnFault
            && !closers.IsClosedByCaller(method, open.Pair)
            && (ClosesAnotherInstead(open) ? !HasEntryCloser(resource) : IsNeverGivenUp(resource))
                ? new(Fault.NeverClosed, open)
                : null;
    }

    /// <summary>Whether the <c>finally</c> below an open releases another lock of the kind, which the body never takes.</summary>
    private bool ClosesAnotherInstead(Site open) => sites.Sites.Exists(close => !close.IsOpen
        && close.Pair == open.Pair
        && close.Resource.Opens.Count == 0
        && close.Syntax.SpanStart > open.Syntax.SpanStart
        && close.Operation.IsInFinally());

    /// <summary>
    /// <c>if (BeginMenu()) { … }</c> in a method that keeps the result to itself.
    /// Only this method knows whether the close is due.
    /// </summary>
    private Finding? NeverEnded(Site open, Leak[] leaks)
    {
        bool isHidden = open.Is(SiteTraits.CanFail)
            && open.Completion.Consumer() is IConditionalOperation
            && sites.Body is { Parent: null, Method.ReturnsVoid: true };
        bool isLeftToNobody = isHidden && open.Resource.Closes.Count == 0 && !seen.Shared.Contains(open) && !handOvers.IsHalfItself;
        return isLeftToNobody && leaks.Any(leak => leak.Exit == ExitKind.Return) && !handOvers.HasCloser(open.Resource)
            ? new(Fault.NeverEnded, open)
            : null;
    }

    private bool IsPrivate(Resource resource) =>
        resource.Path is { Root: PathRoot.This or PathRoot.Static, Members: [IFieldSymbol field] }
        && field.DeclaredAccessibility == Accessibility.Private
        && LockObjects.InitialStates(field, sites.Member, sites.Cancel).Any()
        && !closers.Escapes(field);

    private bool HasEntryCloser(Resource resource) => closers.Of(resource).Any(closers.IsEntryPoint);

    /// <summary>A caller that gets <c>false</c> or <c>null</c> cannot tell whether it has to close.</summary>
    private Finding? HeldOnFailure(Site open) =>
        Summariser.AmbiguousFailure(open, sites) is { } exit ? new(Fault.HeldOnFailure, open, null, exit) : null;

    /// <summary>The caller never gets as far as the <c>try</c> that would release it.</summary>
    private Finding? HeldOnException(Site open, Leak[] leaks)
    {
        if (Leaks.Likeliest(leaks.Where(leak => leak.Exit != ExitKind.Return)) is not { } leak || open.Pair.Has(PairOptions.Lenient))
            return null;

        // One slot of many that is lost does little harm, so it takes more than a call that merely could throw.
        if (leak.Entry.Risk == Risk.Likely && HasManySlots(open.Resource))
            return null;

        // An open in a handler takes back what the caller had.
        if (open.Operation.IsInCleanUp())
            return null;
        bool isMeantForOthers = seen.Entrusted.ContainsKey(open) || (handOvers.HasCloser(open.Resource) && !IsRefilled(open.Resource));
        return isMeantForOthers && !closers.IsAlwaysCalledInsideTry(open.Pair)
            ? new(Fault.HeldBeforeHandOver, open, null, leak.Witness)
            : null;
    }

    private bool HasManySlots(Resource resource) =>
        resource.Pair.Has(PairOptions.Signal)
        && LockObjects.InitialStates(resource.Holder, sites.Member, sites.Cancel).Any(count => count > 1);

    /// <summary>The slots of a rate limiter come back by a timer of its own, whatever became of those who took them.</summary>
    private bool IsRefilled(Resource resource) =>
        HasManySlots(resource)
        && resource.Closes.Count == 0
        && closers.Of(resource).Any(body => closers.IsEntryPoint(body) && body.Owner.DeclaredAccessibility <= Accessibility.Private);
}
