using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Tells whether one half can follow another, whatever the conditions between them.
/// That shows what the author meant to pair.
/// </summary>
internal sealed class Reachability(PathGraph graph)
{
    private readonly Lazy<ILookup<object?, Node>> _events =
        new(() => graph.Nodes.Where(node => node.Payload is Site).ToLookup(node => node.Payload));

    public bool Leads(Site from, Site to) => PathGraph.Reaches(_events.Value[from], node => node.Payload == to);

    public bool Repeats(Site site) => Leads(site, site);

    public bool LeadsToClose(Site open) =>
        open.Resource.Closes.Count > 0 && PathGraph.Reaches(_events.Value[open], node => IsCloseOf(open, node));

    /// <summary>An open above the close does not count: that is the next turn of a loop.</summary>
    public bool LeadsToReopen(Site close) => PathGraph.Reaches(
        _events.Value[close],
        node => IsOpenOf(close, node) && ((Site)node.Payload!).Syntax.SpanStart > close.Syntax.SpanStart);

    /// <summary>Whether the body can return after a close without opening again.</summary>
    public bool ReturnsAfter(Site close) =>
        PathGraph.Reaches(_events.Value[close], node => node.Payload is ExitKind.Return, (_, to) => !IsOpenOf(close, to));

    /// <summary>Whether the loop that repeats an open can also close it before it comes round.</summary>
    public bool IsClosedInSameTurn(Site open)
    {
        SyntaxNode? loop = open.Operation.AncestorsInFunction().OfType<ILoopOperation>().FirstOrDefault()?.Syntax;
        return PathGraph.Reaches(_events.Value[open], node => IsCloseOf(open, node) && loop?.Span.Contains(node.Syntax!.Span) != false,
            (from, to) => to.Order > from.Order);
    }

    private static bool IsOpenOf(Site close, Node node) => node.Payload is Site { IsOpen: true } open && open.Resource == close.Resource;

    private static bool IsCloseOf(Site open, Node node) => node.Payload is Site { IsOpen: false } close && close.Resource == open.Resource;
}
