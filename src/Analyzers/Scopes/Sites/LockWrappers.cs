using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells the objects that are a lock to their users, such as a hand-written async mutex, from those that have one.</summary>
internal static class LockWrappers
{
    /// <summary>
    /// Whether a call takes the lock inside a field that stands for it: by its mark, or as its type does nothing
    /// else.
    /// </summary>
    public static bool IsTakenBy(IOperation call, Member member, ISummaries summaries)
    {
        if (call is not IInvocationOperation { Instance: { } receiver, TargetMethod: var method }
            || !member.Sources.Owns(method)
            || !summaries.MayBeHelper(method.Name)
            || !summaries.Of(method).AllChanges.Any(TakesOwnLock)
            || CriticalSections.Holder(receiver, member) is not { } holder)
        {
            return false;
        }

        return member.Facts.Locks.Of(holder) != Restriction.None || IsOnlyALock(method.ContainingType, member, summaries);
    }

    private static bool TakesOwnLock(Change change) =>
        change is { Kind: ChangeKind.Opens, Path.Root: PathRoot.This } && change.Pair.Has(PairOptions.Lock);

    private static bool IsOnlyALock(INamedTypeSymbol type, Member member, ISummaries summaries)
    {
        Summary[] methods =
        [
            .. type.OriginalDefinition.GetMembers().OfType<IMethodSymbol>()
                .Where(method => method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: not Accessibility.Private })
                .Where(method => !GuardTypes.IsDisposal(method))
                .Select(summaries.Of),
        ];
        (Pair, ISymbol? Holder)[] locks =
        [
            .. methods.SelectMany(summary => summary.AllChanges)
                .Where(TakesOwnLock)
                .Select(change => (change.Pair, change.Path.Holder))
                .Distinct(),
        ];
        return !methods.Any(summary => summary.IsNeutral)
            && locks is [var only]
            && member.Facts.Locks.Of(only.Holder) == Restriction.None;
    }
}
