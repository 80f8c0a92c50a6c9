using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>One acquisition on a chain, in the terms of the chain's root.</summary>
internal sealed record NamedLock(ISymbol Class, AccessPath Path, PairOptions Options, Location At)
{
    public string Mode { get; init; } = "";

    public bool IsMonitor { get; init; }

    /// <summary>The narrowest type that the object with the lock's field is known to have.</summary>
    public ITypeSymbol? Keeper { get; init; }

    public static NamedLock Of(Frame frame, Acquisition taken, Objects objects)
    {
        ISymbol locked = objects.ClassOf(frame, taken.Path)!;
        return new(locked, Objects.InRoot(frame, taken.Path), taken.Options, taken.At.Syntax.GetLocation())
        {
            Mode = taken.Mode,
            IsMonitor = taken.IsMonitor,
            Keeper = locked.IsStatic ? null : KeeperOf(locked, taken.Path, frame),
        };
    }

    private static ITypeSymbol? KeeperOf(ISymbol field, AccessPath path, Frame frame) =>
        path.Members.IndexOf(field, 0, SymbolEqualityComparer.Default) switch
        {
            < 0 => null,
            0 => path.Root == PathRoot.This ? frame.ThisType : path.Variable?.VariableType(),
            var index => path.Members[index - 1].VariableType(),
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
        OuterOf(nesting, objects),
        NamedLock.Of(nesting.Frame, nesting.Inner, objects),
        nesting.Calls);

    /// <summary>It stands for all the locks of its class that are held, and those may be in objects of several types.</summary>
    private static NamedLock OuterOf(Nesting nesting, Objects objects)
    {
        NamedLock outer = NamedLock.Of(nesting.Outer.Frame, nesting.Outer.Lock, objects);
        bool hasOneKeeper = nesting.Held.Where(hold => outer.Class.Is(objects.ClassOf(hold.Frame, hold.Lock.Path)))
            .All(hold => outer.Keeper.Is(NamedLock.Of(hold.Frame, hold.Lock, objects).Keeper));
        return hasOneKeeper ? outer : outer with { Keeper = null };
    }
}
