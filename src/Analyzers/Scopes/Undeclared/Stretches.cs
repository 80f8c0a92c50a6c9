using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Reads the code between the halves of an undeclared pair. Most of it runs straight through, and needs no walk.
/// </summary>
internal static class Stretches
{
    /// <summary>Whether the syntax leaves room for a warning.</summary>
    public static bool NeedWalk(Resource resource, BodySites sites)
    {
        if (resource.IsUnknowable || resource.Opens.Count == 0)
            return false;
        if (resource.Closes.Count == 0)
            return resource.Pair.Has(PairOptions.Owned) || resource.Opens.Exists(open => open.Operation.IsInCleanUp());
        if (resource.Closes.Count > resource.Opens.Count && !resource.Pair.Has(PairOptions.Value))
            return true;
        return resource.Opens.Exists(open => MainPaths.CloseOf(open) is { } close
            ? sites.Operations.Any(operation => CanGoRound(operation, open, close))
            : MainPaths.CloseAfterSuccess(open, sites.Member) is not null);
    }

    /// <summary>For a body that needs no walk: each pair whose close only an escaping exception skips.</summary>
    public static BodyFacts Suggest(BodySites sites)
    {
        IEnumerable<Finding> findings =
            from resource in sites.Resources
            where resource is { IsUnknowable: false, IsClosedElsewhere: false, Opens.Count: > 0, Closes.Count: 1 }
            let open = resource.Opens[0]
            let close = MainPaths.CloseOf(open)
            where close?.Operation.IsInFinally() == false
            let thrower = sites.Operations.FirstOrDefault(operation => MayThrowBetween(operation, open, close, sites))
            where thrower is not null
                && (resource.Pair.Has(PairOptions.Owned) || resource.Evidence!.WhyNeedNotClose(resource, sites) is null)
            select new Finding(Fault.LenientOnException, open, close, thrower.Syntax);
        return new(sites.Body.Owner, sites.Body.Operation.Syntax) { Findings = findings.ToImmutableArray() };
    }

    public static bool IsBetween(SyntaxNode node, SyntaxNode first, SyntaxNode last) =>
        node.SpanStart > first.SpanStart && node.SpanStart < last.SpanStart;

    /// <summary>Whether leaving from a place misses the close.</summary>
    public static bool Skips(SyntaxNode? exit, Site open, Site close) =>
        exit is not null
        && IsBetween(exit, open.Syntax, close.Syntax)
        && close.Syntax.FirstAncestorOrSelf<FinallyClauseSyntax>()?.Parent?.Contains(exit) != true;

    private static bool CanGoRound(IOperation operation, Site open, Site close) => operation switch
    {
        IReturnOperation { Kind: not OperationKind.YieldReturn } => Skips(operation.Syntax, open, close),
        IBranchOperation jump => Skips(jump.Syntax, open, close) && Jumps.Skips(jump.Syntax, open.Syntax, close.Syntax),
        ITryOperation { Catches.IsEmpty: false } attempt => attempt.Body.Syntax.Contains(close.Syntax),
        _ => false,
    };

    private static bool MayThrowBetween(IOperation operation, Site open, Site close, BodySites sites) =>
        operation is IAwaitOperation or IThrowOperation or IInvocationOperation
        && Skips(operation.Syntax, open, close)
        && !open.Completion.Syntax.Contains(operation.Syntax)
        && !operation.Syntax.Contains(close.Syntax)
        && !(operation is IInvocationOperation && sites.Around.Analysis.Risks.IsHarmless(operation))
        && !sites.Sites.Exists(half => half.Operation == operation)
        && !operation.AncestorsInFunction().OfType<ITryOperation>().Any(attempt => attempt.CatchesAll());
}
