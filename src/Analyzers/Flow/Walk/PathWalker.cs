using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Rates an operation.</summary>
/// <param name="operation">An operation of the graph.</param>
/// <param name="readsCallees">Whether the answer is worth binding other methods for.</param>
internal delegate Risk RiskOf(IOperation operation, bool readsCallees);

/// <summary>
/// Follows every feasible path of a graph. Paths wait at each join until all earlier nodes are done,
/// and merge there when that loses nothing, so the walk stays exact and, for ordinary code, linear.
/// </summary>
internal sealed class PathWalker<T>(PathGraph graph, IPathObserver<T> observer, RiskOf riskOf, StepBudget budget)
    where T : class
{
    private readonly Join?[] _joins = new Join?[graph.Nodes.Count];
    private readonly SortedSet<int> _waiting = [];
    private readonly Stack<(Node Node, PathState<T> State)> _running = new();

    public void Walk(T initial)
    {
        Send(graph.Nodes[0], new(initial, Knowledge.None));
        while (_waiting.Count > 0)
        {
            int order = _waiting.Min;
            _waiting.Remove(order);
            List<Arrival> arrivals = _joins[order]!.Waiting;
            foreach (Arrival arrival in arrivals)
            {
                if (!arrival.IsMerged)
                    _running.Push((graph.Nodes[order], arrival.State));
            }

            arrivals.Clear();
            while (_running.Count > 0)
            {
                (Node node, PathState<T> state) = _running.Pop();
                Step(node, state);
            }
        }
    }

    private static Knowledge Assign(Node node, Knowledge knowledge)
    {
        Value value = node.Term is { IsNeeded: true } ? node.Operands[0].Evaluate(knowledge) : default;
        if (node.Payload is ISymbol written)
            knowledge = knowledge.Forget(static (term, symbol) => term.Dependencies.Any(symbol.Is), written);
        if (node.Term is not { IsNeeded: true } term)
            return knowledge;
        IntSet set = value.Set.Intersect(term.Domain);
        return knowledge.With(term, set.IsEmpty ? new(term.Domain) : term.KeepsOrigin ? value with { Set = set } : new(set));
    }

    private void Step(Node node, PathState<T> state)
    {
        budget.Spend();
        switch (node.Kind)
        {
            case NodeKind.Assign:
                state.Knowledge = Assign(node, state.Knowledge);
                break;
            case NodeKind.Test:
                if (node.Polls)
                    state.Knowledge = state.Knowledge.With(node.Term!, new(node.Term!.Domain));
                SendIf(node.Term!, node.Set!, node.Next, state);
                SendIf(node.Term!, node.OtherSet!, node.Other, state);
                return;
            case NodeKind.Fork:
                Send(node.Other, state);
                break;
            case NodeKind.Call:
                state.Knowledge = state.Knowledge.ForgetFrom(Retention.UntilCall);
                SendException(node, state);
                break;
            case NodeKind.Throw:
                state = state.Throwing(node.Syntax);
                break;
            case NodeKind.Return:
                state.ReturnedAt = node.Syntax;
                break;
            case NodeKind.Event when !observer.OnEvent(node, ref state):
                return;
            case NodeKind.Exit:
                observer.OnExit(node, state);
                return;
        }

        Send(node.Next, state);
    }

    private void SendException(Node call, PathState<T> state)
    {
        // Asking may bind the callee, so first see whether the answer could change anything.
        if (HasThrown(call, state, Risk.Likeliest))
            return;
        bool isSettled = HasThrown(call, state, Risk.Likelier) || HasThrown(call, state, Risk.Likely);
        Risk risk = call.Payload is IOperation operation ? riskOf(operation, readsCallees: !isSettled) : call.Risk;
        if (risk == Risk.None)
            return;

        // The hidden Dispose of a using runs on the way out of an earlier throw, which stays the cause.
        bool isCleanUp = call.Payload is IOperation hidden && hidden.IsHiddenDisposal();
        state.Own = observer.OnThrow(state.Own, risk);
        Send(call.Other, state.Throwing(isCleanUp ? state.ThrownAt ?? call.Syntax : call.Syntax));
    }

    private void SendIf(Term term, IntSet wanted, Node? target, PathState<T> state)
    {
        Value value = state.Knowledge[term];
        IntSet set = value.Set.Intersect(wanted);
        if (set.IsEmpty)
            return;
        if (term.Retention != Retention.Never && !ReferenceEquals(set, value.Set))
            state.Knowledge = state.Knowledge.With(term, value with { Set = set });
        Send(target, state);
    }

    /// <summary>Whether a throw of some risk has reached the call's handler in this state before.</summary>
    private bool HasThrown(Node call, PathState<T> state, Risk risk) =>
        _joins[call.Other!.Order] is not null && IsKnownAt(call.Other, state with { Own = observer.OnThrow(state.Own, risk) });

    private bool IsKnownAt(Node node, PathState<T> state) =>
        _joins[node.Order] is { } join
        && join.Seen.TryGetValue(state.Own, out List<Arrival>? seen)
        && IsCovered(seen, Prune(node, state.Knowledge));

    private static Knowledge Prune(Node node, Knowledge knowledge) =>
        knowledge.Forget(static (term, live) => !live.Contains(term), node.Live!);

    private bool IsCovered(List<Arrival> seen, Knowledge knowledge)
    {
        foreach (Arrival earlier in seen)
        {
            budget.Spend();
            if (earlier.State.Knowledge.Covers(knowledge))
                return true;
        }

        return false;
    }

    private void Send(Node? node, PathState<T> state)
    {
        if (node is null)
            return;
        if (node.Live is null)
        {
            _running.Push((node, state));
            return;
        }

        Join join = _joins[node.Order] ??= new();
        if (!join.Seen.TryGetValue(state.Own, out List<Arrival>? seen))
            join.Seen[state.Own] = seen = new(1);
        Knowledge knowledge = Prune(node, state.Knowledge);
        if (IsCovered(seen, knowledge))
            return;

        for (int i = seen.Count - 1; i >= 0; i--)
        {
            budget.Spend();
            Knowledge merged = knowledge;

            // Two returns that run through one finally block must not take each other's blame.
            bool canMerge = state.ReturnedAt == seen[i].State.ReturnedAt;
            if (!knowledge.Covers(seen[i].State.Knowledge) && !(canMerge && knowledge.TryMerge(seen[i].State.Knowledge, out merged)))
                continue;

            // The wider knowledge may now merge with an arrival that was passed over.
            knowledge = merged;
            seen[i].IsMerged = true;
            seen.RemoveAt(i);
            i = seen.Count;
        }

        Arrival arrival = new(state with { Knowledge = knowledge });
        seen.Add(arrival);
        join.Waiting.Add(arrival);
        _waiting.Add(node.Order);
    }

    private sealed class Join
    {
        public Dictionary<T, List<Arrival>> Seen { get; } = [];

        public List<Arrival> Waiting { get; } = [];
    }

    private sealed class Arrival(PathState<T> state)
    {
        public PathState<T> State { get; } = state;

        public bool IsMerged { get; set; }
    }
}
