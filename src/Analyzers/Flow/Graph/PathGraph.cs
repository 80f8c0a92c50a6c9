namespace GfpScopes.Analyzers.Flow;

/// <summary>The reachable nodes of a body, in reverse postorder: an edge goes to an earlier node only to repeat a loop.</summary>
internal sealed class PathGraph
{
    public PathGraph(Node entry)
    {
        List<Node> finished = [];
        Stack<(Node Node, int Visited)> path = new([(entry, 0)]);
        entry.Order = 0;
        while (path.Count > 0)
        {
            (Node node, int visited) = path.Pop();
            if (visited == 2)
            {
                finished.Add(node);
                continue;
            }

            path.Push((node, visited + 1));

            // What is visited first comes last in the order, and that should be what lies beyond a loop.
            bool nextFirst = node.Other is null || node.Kind == NodeKind.Call || BlockAhead(node.Next) > BlockAhead(node.Other);
            if ((nextFirst == (visited == 0) ? node.Next : node.Other) is not { } successor)
                continue;
            if (successor.Previous is null)
                successor.Previous = node;
            else
                (successor.Joined ??= []).Add(node);
            if (successor.Order < 0)
            {
                successor.Order = 0;
                path.Push((successor, 0));
            }
        }

        finished.Reverse();
        for (int i = 0; i < finished.Count; i++)
            finished[i].Order = i;
        Nodes = finished;
    }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>Whether any edges lead from one of <paramref name="starts"/> to a goal, whatever the conditions on the way.</summary>
    public static bool Reaches(IEnumerable<Node> starts, Func<Node, bool> isGoal, Func<Node, Node, bool>? mayTake = null)
    {
        HashSet<Node> seen = [];
        Queue<Node> pending = new(starts);
        while (pending.Count > 0)
        {
            Node node = pending.Dequeue();
            if (Visit(node, node.Next) || Visit(node, node.Other))
                return true;
        }

        return false;

        bool Visit(Node from, Node? to)
        {
            if (to is null || mayTake?.Invoke(from, to) == false || !seen.Add(to))
                return false;
            pending.Enqueue(to);
            return isGoal(to);
        }
    }

    private static int BlockAhead(Node? node)
    {
        for (int steps = 0; steps < 8 && node is { Block: < 0 }; steps++)
            node = node.Next;
        return node is { Block: >= 0 } ? node.Block : int.MaxValue;
    }
}
