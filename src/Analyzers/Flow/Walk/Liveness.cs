using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Works out which terms matter, and where. Paths that differ only in a term that nothing will read are one path.</summary>
internal static class Liveness
{
    // Long runs without a join also need their dead facts dropped.
    private const int CheckpointEvery = 64;

    public static void Mark(PathGraph graph)
    {
        ILookup<Term, Node> writes = graph.Nodes
            .Where(node => node is { Kind: NodeKind.Assign, Term: not null })
            .ToLookup(node => node.Term!);
        MarkTokenCarriers(writes);
        foreach (Node node in graph.Nodes)
        {
            if (node.Payload is FlowEvent.Passed or FlowEvent.Stored && !node.Operands[0].Terms.Any(term => term.CarriesToken))
                node.Kind = NodeKind.Skip;
            if (node.Joined is not null || node.Order % CheckpointEvery == 0)
                node.Live = [];
        }

        int[] loopStarts = LoopStarts(graph);
        var visitedFor = new Term?[graph.Nodes.Count];
        foreach (KeyValuePair<Term, List<Node>> reads in FindReads(graph, writes))
        {
            // Before its first mention nothing can be known of a term, unless a loop brings it round.
            Term term = reads.Key;
            int first = loopStarts[reads.Value.Concat(writes[term]).Min(node => node.Order)];
            Stack<Node> pending = new(reads.Value);
            while (pending.Count > 0)
            {
                Node node = pending.Pop();
                if (visitedFor[node.Order] == term)
                    continue;
                visitedFor[node.Order] = term;
                node.Live?.Add(term);
                Visit(node.Previous);
                for (int i = 0; i < node.Joined?.Count; i++)
                    Visit(node.Joined[i]);
            }

            void Visit(Node? before)
            {
                if (before?.Order >= first && !(before.Kind == NodeKind.Assign && before.Term == term))
                    pending.Push(before);
            }
        }
    }

    private static void MarkTokenCarriers(ILookup<Term, Node> writes)
    {
        IEnumerable<Node> all = writes.SelectMany(group => group);
        IEnumerable<Node> tokenWrites = all.Where(node => node.Operands[0] is ConstantOperand { Value.Token: not null });
        Stack<Term> pending = new(tokenWrites.Select(node => node.Term!));
        if (pending.Count == 0)
            return;
        ILookup<Term, Term> copies = all.SelectMany(node => node.Operands[0].Terms, (node, source) => (source, node))
            .ToLookup(copy => copy.source, copy => copy.node.Term!);
        while (pending.Count > 0)
        {
            Term term = pending.Pop();
            if (term.CarriesToken)
                continue;
            term.CarriesToken = true;
            foreach (Term copy in copies[term])
                pending.Push(copy);
        }
    }

    /// <summary>The nodes that read each term: tests and events, and the assignments that feed them.</summary>
    private static Dictionary<Term, List<Node>> FindReads(PathGraph graph, ILookup<Term, Node> writes)
    {
        Dictionary<Term, List<Node>> reads = [];
        Stack<(Term Term, Node Reader, bool KeepsOrigin)> pending = new();
        foreach (Node node in graph.Nodes)
        {
            if (node is { Kind: NodeKind.Test, Term.Retention: not Retention.Never })
                pending.Push((node.Term, node, false));
            else if (node.Kind is NodeKind.Event or NodeKind.Exit)
                PushOperands(node, true);
        }

        while (pending.Count > 0)
        {
            (Term term, Node reader, bool keepsOrigin) = pending.Pop();
            reads.AddTo(term, reader);
            if (term.IsNeeded && (term.KeepsOrigin || !keepsOrigin))
                continue;
            term.IsNeeded = true;
            term.KeepsOrigin |= keepsOrigin;
            foreach (Node write in writes[term])
                PushOperands(write, term.KeepsOrigin);
        }

        return reads;

        void PushOperands(Node node, bool keepsOrigin)
        {
            foreach (Operand operand in node.Operands)
            {
                foreach (Term term in operand.Terms)
                    pending.Push((term, node, keepsOrigin));
            }
        }
    }

    /// <summary>For each node, the first node of the outermost loop around it, or itself.</summary>
    private static int[] LoopStarts(PathGraph graph)
    {
        int[] starts = new int[graph.Nodes.Count];
        int start = 0, end = -1;
        foreach (Node node in graph.Nodes)
        {
            if (node.Order > end)
                start = node.Order;
            end = Math.Max(end, Math.Max(node.Previous?.Order ?? -1, node.Joined?.Max(before => before.Order) ?? -1));
            starts[node.Order] = start;
        }

        return starts;
    }
}
