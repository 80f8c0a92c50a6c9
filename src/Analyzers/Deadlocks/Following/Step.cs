using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>The taking of one lock, in the terms of the body that does it.</summary>
/// <param name="Path">The lock.</param>
/// <param name="Options">Those of the mode that is taken.</param>
/// <param name="At">The call, or the expression of a <c>lock</c> statement.</param>
internal sealed record Acquisition(AccessPath Path, PairOptions Options, IOperation At)
{
    /// <summary>What messages call the mode.</summary>
    public string Mode { get; init; } = "lock";

    /// <summary>Whether it takes the object's monitor, which is another lock than the one that the object may be.</summary>
    public bool IsMonitor { get; init; }

    /// <summary>Which of a keyed lock's many locks it takes.</summary>
    public IOperation? Key { get; init; }

    public bool Has(PairOptions options) => (Options & options) != 0;
}

/// <summary>A call, a <c>foreach</c> or a <c>lock</c> statement that can run, with the locks that its body holds there.</summary>
/// <param name="Operation">What runs.</param>
/// <param name="Held">Outermost first.</param>
/// <param name="Dropped">The locks of its callers that the body has released by then.</param>
internal sealed record Step(IOperation Operation, Acquisition[] Held, AccessPath[] Dropped)
{
    /// <summary>The lock that it waits for, for as long as it takes.</summary>
    public Acquisition? BlocksOn { get; init; }

    public SyntaxNode Syntax => SyntaxOf(Operation);

    public static SyntaxNode SyntaxOf(IOperation operation) => operation switch
    {
        ILockOperation statement => statement.LockedValue.Syntax,
        IForEachLoopOperation loop => loop.Collection.Syntax,
        _ => operation.Syntax,
    };

    /// <summary>The object that it is called on.</summary>
    public IOperation? Instance => (Operation as IForEachLoopOperation)?.Collection ?? Operation.Instance();
}
