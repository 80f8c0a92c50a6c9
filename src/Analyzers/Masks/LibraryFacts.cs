using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Masks;

/// <summary>What a compilation's declarations and assignments show of its pools, reclaim locks and transactions. Immutable.</summary>
internal sealed class LibraryFacts
{
    public LibraryFacts(SourceBodies sources, Dispatch dispatch, PairTable table, CancellationToken cancel)
    {
        if (!table.Uses(LibraryUse.Masks))
            return;
        Foreign = ForeignMembers.Of(sources);
        Pools = new(sources, dispatch, Foreign, table.Uses(LibraryUse.Shrinkers), cancel);
        if (!table.Uses(LibraryUse.ReclaimLocks))
            return;
        ISymbol[] marked = LockMarks.Find(sources, Foreign, cancel);
        Locks = new(marked, sources, dispatch, cancel);
        Transactions = new(marked, sources, dispatch, table, cancel);
    }

    /// <summary>The types and members of the other projects that use the library.</summary>
    public ISymbol[] Foreign { get; } = [];

    public Pools Pools { get; } = Pools.None;

    public LockMarks Locks { get; } = LockMarks.None;

    public Transactions Transactions { get; } = Transactions.None;

    /// <summary>Where a body may take a reclaim lock, or start a transaction, by a name that has no mark.</summary>
    public Places HeldUnmarked() => new(Locks.Mentions.Concat(Transactions.Mentions).Select(name => name.GetLocation()));
}
