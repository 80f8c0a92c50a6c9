using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Finds the guards of helpers whose summary is not exact, such as an async lock that hands its wait to
/// <c>ContinueWith</c>. A <c>using</c> on one holds the lock that the helper may open.
/// </summary>
internal static class LooseGuards
{
    /// <summary>The one lock that a helper may open for the guard which it gives, if it may do nothing else.</summary>
    public static Change? OpenedBy(IMethodSymbol helper, Summary summary) =>
        summary is { Outcomes.IsEmpty: true, Maybe: [{ Path.Root: not PathRoot.Unknown } open] }
        && LockClasses.OpensLock(open)
        && GivesGuard(helper)
            ? open
            : null;

    public static IEnumerable<(Acquisition Guard, TextSpan Region)> In(BodySites sites)
    {
        ISummaries summaries = sites.Around.Summaries;
        foreach (IOperation call in sites.Body.Operations)
        {
            if (call.Callee() is not { } callee || !summaries.MayBeHelper(callee.SpelledName()))
                continue;
            if (sites.Sites.Exists(site => site.Operation == call) || RegionOf(call, sites.Member) is not { } region)
                continue;
            if (sites.Around.Analysis.Dispatch.TargetsOf(call).ToArray() is not [var helper])
                continue;
            Summary summary = summaries.Of(helper);
            if (OpenedBy(helper, summary) is not { } open)
                continue;
            SummarisedCall applied = new(call, helper, summary) { Instance = call.Instance(), Arguments = call.Arguments() };
            yield return (Acquisitions.Of(open.Pair, sites.Paths.AtCall(open.Path, applied), call), region);
        }
    }

    private static bool GivesGuard(IMethodSymbol helper) => helper.MethodKind == MethodKind.Constructor
        ? helper.ContainingType.IsDisposable()
        : helper.ReturnType.Awaited() is { } result && (result.IsDisposable() || Wait.IsAwaitable(result));

    private static TextSpan? RegionOf(IOperation call, Member member)
    {
        IOperation? guard = Completions.Of(call, mayBeReturned: false).At;
        if (guard?.Consumer() is IUsingOperation statement)
            return statement.Body.Syntax.Span;

        // A guard that is named again may be disposed early.
        if (guard?.StoredIn() is not ILocalSymbol local || member.UsesOf(local).Any(use => use is not IVariableDeclaratorOperation))
            return null;
        return guard.Ancestors().OfType<IVariableDeclarationGroupOperation>().FirstOrDefault()?.Parent switch
        {
            IUsingOperation named => named.Body.Syntax.Span,
            IUsingDeclarationOperation { Parent: { } block } declaration =>
                TextSpan.FromBounds(declaration.Syntax.Span.End, block.Syntax.Span.End),
            _ => null,
        };
    }
}
