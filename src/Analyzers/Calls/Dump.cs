using System.Text;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Scopes;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Shows a maintainer what the engine makes of one body.</summary>
internal static class Dump
{
    public static string Of(Body body, Surroundings around, Activities activities)
    {
        var text = new StringBuilder().AppendLine(body.Owner.ToDisplayString()).AppendLine("graph");
        PathGraph? graph = BodyGraph.Build(new(body, around), new());
        foreach (Node node in graph?.Nodes.Where(node => node.Kind != NodeKind.Skip) ?? [])
            text.Append("  ").AppendLine(Describe(node));

        text.AppendLine("summary");
        foreach (string line in around.SummaryOf(body).ToString().Split('\n'))
            text.Append("  ").AppendLine(line);

        text.AppendLine("events");
        foreach (CallEvent call in activities.Of(body, KnownArguments.None, around.Cancel).Events)
        {
            IEnumerable<string> held = call.Situations.SelectMany(situation => situation.Held).Select(each => each.Name).Distinct();
            string holding = string.Join(", ", held.DefaultIfEmpty("nothing"));
            text.Append("  ").AppendLine($"line {LineOf(call.At)}: {call.Name}, holding {holding}");
        }

        return text.ToString();
    }

    private static string Describe(Node node)
    {
        string what = node switch
        {
            { Kind: NodeKind.Test } => $"t{node.Term!.Id} in {node.Set}",
            { Kind: NodeKind.Assign } => $"t{node.Term?.Id} {(node.Payload as ISymbol)?.Name}",
            { Kind: NodeKind.Call } => node.Syntax!.ToString().Split('\r', '\n')[0],
            _ => node.Payload?.ToString() ?? "",
        };
        string line = node.Syntax is null ? "" : $" (line {LineOf(node.Syntax.GetLocation())})";
        string[] next = [.. new[] { node.Next, node.Other }.Select(Past).OfType<Node>().Select(each => $"{each.Order}")];
        return $"{node.Order}: {node.Kind} {what}".TrimEnd() + line + (next.Length == 0 ? "" : " -> " + string.Join(" or ", next));
    }

    /// <summary>The first node that does something. An empty endless loop has none.</summary>
    private static Node? Past(Node? node)
    {
        for (HashSet<Node> seen = []; node is { Kind: NodeKind.Skip };)
            node = seen.Add(node) ? node.Next : null;
        return node;
    }

    private static int LineOf(Location place) => place.GetLineSpan().StartLinePosition.Line + 1;
}
