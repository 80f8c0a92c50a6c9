using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds each <c>using (gate.LockAsync())</c>. It compiles, as a task can be disposed too, and never releases.</summary>
internal static class UnawaitedGuards
{
    public static IEnumerable<Site> In(BodySites sites) =>
        from call in sites.Body.Operations
        where call is IInvocationOperation && call.Type.IsTask() && Neatness.IsUsed(call)
        where call.StoredIn() is not { } task || sites.Member.UsesOf(task).All(use => use is IVariableDeclaratorOperation)
        let summary = new Callees(sites, sites.Around).RunBy(call)?.Summary ?? Summary.Neutral
        from open in summary.Exact.Where(change => change is { Kind: ChangeKind.Opens, Carrier: Carrier.Guard }).Take(1)
        select new Site(isOpen: true, new(open.Pair, open.Path, -1), call);
}
