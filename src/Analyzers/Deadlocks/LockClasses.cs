using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Gives a lock its class: the field or property that keeps it, or the type for <c>lock (this)</c>. The semaphore in
/// a hand-written async lock has the class of the field that keeps the wrapper.
/// </summary>
internal sealed class LockClasses(DeclaredTypes types, ISummaries summaries)
{
    private readonly ConcurrentDictionary<ISymbol, bool> _wrappers = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<LockClass, bool> _counted = new();

    public static bool OpensLock(Change change) => change.Kind == ChangeKind.Opens && change.Pair.Has(PairOptions.Lock);

    /// <summary>The last of the members that is not the inside of a wrapper; null if all are.</summary>
    public ISymbol? Among(ImmutableArray<ISymbol> members) =>
        members.LastOrDefault(member => member.IsStatic || !IsWrapper(member.ContainingType));

    /// <summary>Whether all that a type offers is to take and release a lock of its own.</summary>
    public bool IsWrapper(INamedTypeSymbol? type) =>
        type is not null && _wrappers.GetOrAdd(type.OriginalDefinition, OnlyLocks);

    /// <summary>Whether a semaphore is plainly a signal or a throttle, which no rule about deadlocks looks at.</summary>
    public bool HasOtherThanOneSlot(LockClass holder) => holder.Argument is null && _counted.GetOrAdd(holder, each =>
        LockObjects.InitialStates(types.DeclaredIn(each.Type, each.Member).FirstOrDefault(), types.Sources, CancellationToken.None)
            .Any(count => count is not (null or 1)));

    private bool OnlyLocks(ISymbol type)
    {
        if (!((INamedTypeSymbol)type).MemberNames.Any(summaries.MayBeHelper))
            return false;
        Summary[] offered =
        [
            .. from method in ((INamedTypeSymbol)type).GetMembers().OfType<IMethodSymbol>()
               where method is { MethodKind: MethodKind.Ordinary or MethodKind.PropertySet, IsStatic: false, IsOverride: false }
               where method.DeclaredAccessibility > Accessibility.Protected && !GuardTypes.IsDisposal(method)
               select summaries.Of(method),
        ];
        IEnumerable<Change> opens = offered.SelectMany(summary => summary.AllChanges).Where(OpensLock);
        return !offered.Any(summary => summary.IsNeutral) && opens.Select(open => open.Path).Distinct().Count() == 1;
    }
}
