using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>One acquisition on a chain, in the terms of the chain's root.</summary>
internal sealed record NamedLock(ISymbol Class, AccessPath Path, PairOptions Options, Location At)
{
    public string Mode { get; init; } = "";

    public bool IsMonitor { get; init; }

    public static NamedLock Of(Frame frame, Acquisition taken, Objects objects) =>
        new(objects.ClassOf(frame, taken.Path)!, Objects.InRoot(frame, taken.Path), taken.Options, taken.At.Syntax.GetLocation())
        {
            Mode = taken.Mode,
            IsMonitor = taken.IsMonitor,
        };
}

/// <summary>What a message says of a chain. Immutable, and it holds no operation.</summary>
/// <param name="Holder">The body that the chain starts in.</param>
/// <param name="At">The call or the acquisition there.</param>
/// <param name="Outer">The lock that is held.</param>
/// <param name="Inner">The lock that is waited for.</param>
/// <param name="Calls">The calls in between, if there are any.</param>
internal sealed record Witness(ISymbol Holder, Location At, NamedLock Outer, NamedLock Inner, Chain? Calls)
{
    public static Witness Of(Nesting nesting, Objects objects) => new(
        nesting.Frame.Stack.Last().Body.Owner,
        nesting.Start.GetLocation(),
        NamedLock.Of(nesting.Outer.Frame, nesting.Outer.Lock, objects),
        NamedLock.Of(nesting.Frame, nesting.Inner, objects),
        nesting.Calls);
}
