using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>What a compilation's declarations and assignments show of its pools, reclaim locks and transactions. Immutable.</summary>
internal sealed class LibraryFacts
{
    private readonly ILookup<ISymbol?, INamedTypeSymbol>? _markedBelow;

    public LibraryFacts(SourceBodies sources, Dispatch dispatch, PairTable table, CancellationToken cancel)
    {
        if (!table.Uses(LibraryUse.Masks))
            return;
        Foreign = ForeignMembers.Of(sources);
        _markedBelow = Foreign.OfType<IMethodSymbol>()
            .Where(Allocations.HasOwnMayReclaim)
            .SelectMany(method => method.AndDeclarationsAbove().Skip(1), (method, above) => (Above: above, Type: method.ContainingType))
            .Where(each => LibraryUses.IsUserOfLibrary(each.Above.ContainingAssembly))
            .ToLookup(each => (ISymbol?)each.Above.OriginalDefinition, each => each.Type, SymbolEqualityComparer.Default);
        Pools = new(sources, dispatch, Foreign, table.Uses(LibraryUse.Shrinkers), cancel);
        if (!table.Uses(LibraryUse.ReclaimLocks))
            return;
        ISymbol[] marked = LockMarks.Find(sources, Foreign, cancel);
        StrongestMark = marked.Select(Allocations.NeededUnder).DefaultIfEmpty().Max();
        Locks = new(marked, sources, dispatch, cancel);
        Transactions = new(marked, sources, dispatch, table, cancel);
    }

    /// <summary>The types and members of the other projects that use the library.</summary>
    public ISymbol[] Foreign { get; } = [];

    public Pools Pools { get; } = Pools.None;

    /// <summary>The strongest scope that any lock or transaction needs.</summary>
    public Restriction StrongestMark { get; }

    public LockMarks Locks { get; } = LockMarks.None;

    public Transactions Transactions { get; } = Transactions.None;

    /// <summary>Whether a call to an interface or a virtual method can run another project's <c>[MayReclaim]</c> method.</summary>
    public bool HasMarkedImplementation(IMethodSymbol callee, ITypeSymbol? receiver) =>
        _markedBelow is { Count: > 0 }
        && _markedBelow[callee.OriginalDefinition]
            .Any(type => receiver is null || type.IsKindOf(receiver));

    /// <summary>Where a body may take a reclaim lock, or start a transaction, by a name that has no mark.</summary>
    public Places HeldUnmarked() => new(Locks.Mentions.Concat(Transactions.Mentions).Select(name => name.GetLocation()));
}
