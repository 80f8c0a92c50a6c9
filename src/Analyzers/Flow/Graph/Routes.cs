using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>
/// Supplies the edges that Roslyn's graph lacks: through finally blocks, and from a throw to its handlers.
/// A finally block is copied for each place that it can go on to, so the walk needs no stack.
/// </summary>
internal sealed class Routes(IFlowClient client)
{
    private readonly Dictionary<Place, Node> _starts = [];
    private readonly Dictionary<(Frame, ControlFlowRegion, Node), Node> _copies = [];
    private readonly Dictionary<(Frame, ControlFlowRegion, Running?, Thrown), Node> _handlers = [];

    /// <summary>Blocks that something leads to, and that are yet to be lowered.</summary>
    public Queue<(Place Place, Node Start)> Pending { get; } = new();

    /// <summary>The values that each exit reads.</summary>
    public IReadOnlyList<Operand> AtExit { get; set; } = [];

    public Node Exit(ExitKind kind) => new(NodeKind.Exit) { Payload = kind, Operands = AtExit };

    public Node StartOf(Place place)
    {
        if (place.Block.Kind == BasicBlockKind.Exit)
            return place.Frame.Exit;
        if (!_starts.TryGetValue(place, out Node? start))
        {
            _starts[place] = start = new(NodeKind.Skip) { Block = place.Block.Ordinal };
            Pending.Enqueue((place, start));
        }

        return start;
    }

    public Node Jump(Place from, ControlFlowBranch branch)
    {
        if (branch.Destination is not { } destination)
            return branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling && from.Running is { } running
                ? running.Then
                : new(NodeKind.Skip);

        Node target = StartOf(new(from.Frame, destination, Around(from.Running, destination.Ordinal)));
        foreach (ControlFlowRegion region in branch.FinallyRegions.Reverse())
            target = Run(from.Frame, region, target, Around(from.Running, region.FirstBlockOrdinal));
        return target;
    }

    public Node Raise(Place from, Thrown thrown) => Raise(from.Frame, from.Block.EnclosingRegion, from.Running, thrown);

    /// <summary>The type of a catch clause with this name whose try block holds the place.</summary>
    public static ITypeSymbol? CatchNamed(Place place, string name)
    {
        for (Place? each = place; each is not null; each = each.Frame.Caller)
        {
            ControlFlowRegion region = each.Block.EnclosingRegion;
            for (; region is { Kind: not ControlFlowRegionKind.Root, EnclosingRegion: { } parent }; region = parent)
            {
                if (region.Kind == ControlFlowRegionKind.Try && parent.NestedRegions.FirstOrDefault(IsNamed) is { } found)
                    return found.ExceptionType;
            }
        }

        return null;

        bool IsNamed(ControlFlowRegion handler) => handler.ExceptionType?.Name == name;
    }

    private static Running? Around(Running? running, int ordinal)
    {
        while (running is not null && (ordinal < running.Region.FirstBlockOrdinal || ordinal > running.Region.LastBlockOrdinal))
            running = running.Outer;
        return running;
    }

    /// <summary><c>catch (Exception e) when (!IsFatal(e))</c> lets through what the program does not mean to survive.</summary>
    private static bool SparesOnlyAFew(Frame frame, ControlFlowRegion clause) =>
        clause.Kind == ControlFlowRegionKind.FilterAndHandler
        && frame.Graph.Blocks[clause.NestedRegions[0].LastBlockOrdinal].BranchValue is { } filter
        && filter.Syntax.FirstAncestorOrSelf<CatchClauseSyntax>() is { Declaration: { } caught } handler
        && handler.Filter?.FilterExpression is PrefixUnaryExpressionSyntax { Operand: InvocationExpressionSyntax test }
        && test.DescendantTokens().Any(token => token.ValueText == caught.Identifier.ValueText);

    private Node Run(Frame frame, ControlFlowRegion region, Node then, Running? outer)
    {
        if (!_copies.TryGetValue((frame, region, then), out Node? start))
        {
            BasicBlock first = frame.Graph.Blocks[region.FirstBlockOrdinal];
            _copies[(frame, region, then)] = start = StartOf(new(frame, first, new(region, then, outer)));
        }

        return start;
    }

    private Node Raise(Frame frame, ControlFlowRegion region, Running? running, Thrown thrown)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!_handlers.TryGetValue((frame, region, running, thrown), out Node? handler))
            _handlers[(frame, region, running, thrown)] = handler = FindHandler(frame, region, running, thrown);
        return handler;
    }

    private Node FindHandler(Frame frame, ControlFlowRegion region, Running? running, Thrown thrown)
    {
        if (running?.Region == region)
        {
            // An exception in a filter only makes the filter false.
            if (region.Kind == ControlFlowRegionKind.Filter)
                return running.Then;
            running = running.Outer;
        }

        // The root of a nested function hangs in the graph around it, whose handlers are not its own.
        if (region.Kind == ControlFlowRegionKind.Root || region.EnclosingRegion is not { } parent)
            return frame.Caller is { } caller ? Raise(caller, thrown) : Exit(thrown.Kind);
        Node onward = Raise(frame, parent, running, thrown);
        if (region.Kind != ControlFlowRegionKind.Try)
            return onward;
        if (parent.Kind == ControlFlowRegionKind.TryAndFinally)
            return Run(frame, parent.NestedRegions[1], onward, running);

        foreach (ControlFlowRegion clause in parent.NestedRegions.Skip(1).Reverse())
        {
            bool? catches = Catches(clause.ExceptionType, thrown);
            if (catches == false)
                continue;
            bool isAsGoodAsAll = catches == true && thrown.Type is null && SparesOnlyAFew(frame, clause);
            Node start = clause.Kind == ControlFlowRegionKind.FilterAndHandler
                ? Run(frame, clause.NestedRegions[0], isAsGoodAsAll ? new(NodeKind.Skip) : onward, running)
                : StartOf(new(frame, frame.Graph.Blocks[clause.FirstBlockOrdinal], running));
            FlowEvent catching = thrown.Kind == ExitKind.Exception ? FlowEvent.CaughtException : FlowEvent.CaughtThrow;
            Node caught = new(NodeKind.Event) { Payload = catching, Next = start };
            onward = catches == true ? caught : new(NodeKind.Fork) { Next = caught, Other = onward };
        }

        return onward;
    }

    /// <summary>Null if it depends on the run.</summary>
    private bool? Catches(ITypeSymbol? clause, Thrown thrown)
    {
        if (thrown.Kind == ExitKind.Abandoned)
            return false;
        if (clause is null
            || clause.SpecialType == SpecialType.System_Object
            || clause.IsNamed("System", "Exception")
            || clause.TypeKind == TypeKind.Error)
            return true;
        if (thrown.Type is not { TypeKind: TypeKind.Class } type)
            return client.IsReserved(clause) ? false : null;
        if (type.AndBases().Any(clause.Is))
            return true;
        return clause.TypeKind == TypeKind.TypeParameter || (!thrown.IsExact && clause.AndBases().Any(type.Is)) ? null : false;
    }
}
