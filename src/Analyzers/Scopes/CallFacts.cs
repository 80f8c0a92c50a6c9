using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>What is open at one call, over all the paths that reach it.</summary>
internal sealed class CallFacts(IOperation operation)
{
    public IOperation Operation { get; } = operation;

    public List<CallPath> Paths { get; } = new(1);

    public IEnumerable<IArgumentOperation> MaskArguments => Operation.Arguments().Where(Allocations.IsMask);
}

/// <summary>One way of reaching a call.</summary>
/// <param name="Cover">The scopes that are open.</param>
/// <param name="Locks">The opens of the locks and transactions that are held, outermost first. A <c>lock</c> statement has none.</param>
/// <param name="Dropped">The closes of locks that a caller or a <c>lock</c> statement had taken.</param>
/// <param name="Masks">The value of each argument that is a mask; then that of the method's own mask parameter, if it has one.</param>
internal sealed record CallPath(Cover Cover, Site[] Locks, Site[] Dropped, Value[] Masks)
{
    public static CallPath Bare { get; } = new(default, [], [], []);

    /// <summary>Whether something threw while one of the locks was held.</summary>
    public bool FollowsException { get; init; }

    public bool IsSameAs(CallPath other) => Cover == other.Cover && FollowsException == other.FollowsException
        && Locks.SequenceEqual(other.Locks) && Dropped.SequenceEqual(other.Dropped) && Masks.SequenceEqual(other.Masks);
}
