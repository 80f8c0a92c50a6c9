using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>One flow scope, linked to those that were open in its async flow when it began.</summary>
/// <remarks>
/// Work started from a scope captures the link itself, not a copy of its bit. Closing clears the bit in place, which
/// ends the scope in every flow at once, whatever the order and whichever flow closes it.
/// </remarks>
internal sealed class FlowRestriction
{
    // Lets Apply skip the AsyncLocal lookup while no flow scope is open anywhere in the process.
    private static int s_openCount;

    private int _droppedBit;
    private volatile FlowRestriction? _outer;

    private FlowRestriction(Gfp bit, FlowRestriction? outer)
    {
        _droppedBit = (int)bit;
        _outer = outer;
    }

    /// <summary>The mask bits that the current flow's open scopes drop.</summary>
    public static Gfp Dropped
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Volatile.Read(ref s_openCount) == 0 ? 0 : CollectDroppedBits();
    }

    public static FlowRestriction Open(Gfp bit)
    {
        var scope = new FlowRestriction(bit, Flow.Innermost.Value);

        // Without this, scopes that overlap hand over hand would grow the chain for ever. Racing writers are
        // harmless: each only skips closed links, and a closed link never reopens.
        for (FlowRestriction? link = scope; link is not null; link = link._outer)
            link._outer = FirstOpen(link._outer);

        Interlocked.Increment(ref s_openCount);
        Flow.Innermost.Value = scope;
        return scope;
    }

    public void Close()
    {
        if (Interlocked.Exchange(ref _droppedBit, 0) == 0)
            return;

        Interlocked.Decrement(ref s_openCount);
        if (Flow.Innermost.Value == this)
            Flow.Innermost.Value = FirstOpen(_outer);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Gfp CollectDroppedBits()
    {
        int dropped = 0;
        for (FlowRestriction? link = Flow.Innermost.Value; link is not null; link = link._outer)
            dropped |= Volatile.Read(ref link._droppedBit);
        return (Gfp)dropped;
    }

    private static FlowRestriction? FirstOpen(FlowRestriction? link)
    {
        while (link is not null && Volatile.Read(ref link._droppedBit) == 0)
            link = link._outer;
        return link;
    }

    // A class of its own, so that reading s_openCount needs no static constructor check and allocates nothing.
    private static class Flow
    {
        public static readonly AsyncLocal<FlowRestriction?> Innermost = new();
    }
}
