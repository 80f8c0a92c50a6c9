using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Lists the locks that a body waits for.</summary>
internal static class LockWaits
{
    public static IEnumerable<Held> In(BodySites sites)
    {
        Member member = sites.Member;

        // What a helper leaves open is seen at its calls, where the lock has the caller's name for it.
        Change[] lent = sites.Body.Method is { } method ? [.. sites.Around.Summaries.Of(method).Exact] : [];
        IEnumerable<Held> opens =
            from open in sites.Sites
            where ShrinkerWaits.Blocks(open, member, sites.Around) && !CriticalSections.IsSignal(open, member)
            where !lent.Any(change => change.Kind == ChangeKind.Opens && change.Pair == open.Pair)
            let held = CriticalSections.Of(open, member)
            select held.Inner is null || LockWrappers.IsTakenBy(open.Operation, member, sites.Around.Summaries)
                ? held
                : held with { Name = held.Inner.Name, Holder = held.Inner };
        return sites.Body.LockStatements
            .Select(statement => CriticalSections.Of(statement.LockedValue, statement.LockedValue.Syntax, member))
            .Concat(opens);
    }

    /// <summary>The arguments that a callee waits for as locks, while it runs a delegate for the caller.</summary>
    public static IEnumerable<IOperation> LentBy(IOperation call, Surroundings around)
    {
        if (!call.Arguments().Any(argument => argument.Parameter?.Type.TypeKind == TypeKind.Delegate))
            return [];
        return
            from runner in around.Analysis.Dispatch.TargetsOf(call)
            from body in around.Analysis.BodiesOf(runner, around.Cancel).Take(1)
            from wait in In(new(body, around))
            from argument in call.Arguments()
            where wait.Holder is IParameterSymbol parameter && parameter.Ordinal == argument.Parameter?.Ordinal
            select argument.Value;
    }

    /// <summary>The locks and transactions that it opens in any way but by a <c>lock</c> statement.</summary>
    public static IEnumerable<Held> OpenedIn(BodySites sites) =>
        from open in sites.Sites
        where open.IsOpen && open.Pair.Has(PairOptions.Lock)
        select CriticalSections.Of(open, sites.Member);

    /// <summary>Where a type may use itself as a lock.</summary>
    public static IEnumerable<SyntaxNode> OnThisIn(INamedTypeSymbol type, SourceBodies sources, CancellationToken cancel) =>
        sources.PartsOf(type)
            .SelectMany(part => part.GetSyntax(cancel).DescendantNodes())
            .Where(node => node is ThisExpressionSyntax { Parent: LockStatementSyntax or ArgumentSyntax });
}
