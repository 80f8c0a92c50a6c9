using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>A basic block, in one copy of its function and of the finally blocks around it.</summary>
internal sealed record Place(Frame Frame, BasicBlock Block, Running? Running)
{
    // Asking a block for its first identity hash is slow, and its ordinal is as good.
    public override int GetHashCode() => (Block.Ordinal * 31) + (Running?.GetHashCode() ?? 0) + Frame.GetHashCode();
}

/// <summary>The body itself, or one call of a local function that is followed in place.</summary>
internal sealed class Frame(ControlFlowGraph graph, Node exit, Place? caller = null, Term? result = null)
{
    public ControlFlowGraph Graph { get; } = graph;

    public Node Exit { get; } = exit;

    public Place? Caller { get; } = caller;

    public Term? Result { get; } = result;
}

/// <summary>One copy of a finally block or a filter, which knows where the path goes when it ends.</summary>
internal sealed class Running(ControlFlowRegion region, Node then, Running? outer)
{
    public ControlFlowRegion Region { get; } = region;

    public Node Then { get; } = then;

    public Running? Outer { get; } = outer;
}

/// <summary>An exception in flight.</summary>
/// <param name="Kind">How it leaves the method if nothing catches it.</param>
/// <param name="Type">Its type, if known.</param>
/// <param name="IsExact">Whether it cannot be of a derived type.</param>
internal readonly record struct Thrown(ExitKind Kind, ITypeSymbol? Type = null, bool IsExact = false);
