using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A path that has left the body.</summary>
/// <param name="Trace">What it has done.</param>
/// <param name="Throws">Whether it left by an exception.</param>
/// <param name="Values">The result, and then each parameter that the summary watches.</param>
/// <param name="ThrownAt">Where the exception started.</param>
/// <param name="ReturnedAt">The return that it left by.</param>
internal sealed record TraceEnd(Trace Trace, bool Throws, Value[] Values, SyntaxNode? ThrownAt, SyntaxNode? ReturnedAt);

/// <summary>Keeps the net effect of each path on the caller's pairs, and collects the paths that leave the body.</summary>
internal sealed class TraceObserver : IPathObserver<Trace>
{
    /// <summary>More than this many opens or closes of one resource are a loop's doing.</summary>
    private const int MostAlike = 2;

    public List<TraceEnd> Ends { get; } = [];

    /// <summary>The changes that some path may have made, to a pair that it had not opened.</summary>
    public HashSet<(ChangeKind Kind, Resource Resource)> Doubts { get; } = [];

    public bool OnEvent(Node node, ref PathState<Trace> state)
    {
        Trace trace = state.Own;
        Value? operand = node.Operands.Count == 0 ? null : node.Operands[0].Evaluate(state.Knowledge);
        Trace? next = node.Payload switch
        {
            Site { Pair.IsSilent: true } => trace,
            Site { IsOpen: true } open => Open(open, trace),
            Site close => Close(close, operand, trace),
            Disposed when operand?.Token is Site made =>
                trace with { Steps = trace.Steps.RemoveAll(step => made.SharesTokenWith(step.Site)) },
            Answered answer => Assume(answer, trace),
            MayChange change => Apply(change, trace),
            GaveUp wait => trace with { GivesUpBy = wait.Ordinal },
            FlowEvent.Passed or FlowEvent.Stored when operand?.Token is Site giver =>
                trace.With(step => giver.SharesTokenWith(step.Site), Fate.Escaped),
            _ => trace,
        };
        state.Own = next ?? trace;
        return next is not null;
    }

    public Trace OnThrow(Trace own, Risk risk) => own.Risk == Risk.None || risk < own.Risk ? own with { Risk = risk } : own;

    public void OnExit(Node exit, PathState<Trace> state)
    {
        if (exit.Payload is ExitKind.Abandoned)
            return;
        Value[] values = [.. exit.Operands.Select(operand => operand.Evaluate(state.Knowledge))];
        Ends.Add(new(state.Own, exit.Payload is not ExitKind.Return, values, state.ThrownAt, state.ReturnedAt));
    }

    private static Trace? Assume(Answered answer, Trace trace)
    {
        int last = trace.Find(step => step.Resource == answer.Resource && step.Kind != ChangeKind.Closes);
        if (last >= 0 && trace.Steps[last] is { Kind: ChangeKind.Opens } open)
            return answer.IsOpen || open.Fate != Fate.Open || open.Site is null ? trace : null;
        if (trace.Find(ChangeKind.Closes, answer.Resource) >= 0)
            return trace;
        ChangeKind found = answer.IsOpen ? ChangeKind.FindsOpen : ChangeKind.FindsClosed;
        return last < 0 ? trace.Add(new(found, answer.Resource, null)) : trace.Steps[last].Kind == found ? trace : null;
    }

    private Trace Open(Site open, Trace trace)
    {
        int dropped = trace.Find(ChangeKind.Closes, open.Resource);
        if (dropped >= 0 && !open.Is(SiteTraits.ScopeObject))
            return trace.RemoveAt(dropped);
        bool isChangedAlready = open.Pair.Has(PairOptions.Value) && trace.Find(ChangeKind.Opens, open.Resource) >= 0;
        return isChangedAlready ? trace : Add(new(ChangeKind.Opens, open.Resource, open), trace);
    }

    private Trace Close(Site close, Value? token, Trace trace)
    {
        int opened = token?.Token is Site giver
            ? trace.Find(step => step.Site == giver)
            : trace.Find(step => step.Kind == ChangeKind.Opens && close.CanEnd(step.Resource));
        if (opened >= 0)
            return trace.RemoveAt(opened);

        // With flags that are its own, the fault is this method's.
        bool isCallers = (token is not { Origin: not Origin.Unknown } || close.RestoresConstant) && !close.Pair.Has(PairOptions.Value);
        return isCallers ? Add(new(ChangeKind.Closes, close.Resource, close), trace) : trace;
    }

    private Trace Add(TraceStep step, Trace trace)
    {
        if (trace.Steps.Count(other => other.Kind == step.Kind && other.Resource == step.Resource) < MostAlike)
            return trace.Add(step);
        Doubts.Add((step.Kind, step.Resource));
        return trace;
    }

    private Trace Apply(MayChange change, Trace trace)
    {
        int opened = trace.Find(ChangeKind.Opens, change.Resource);
        if ((change.Effect & (Effect.Closes | Effect.Entrusts)) != 0)
        {
            Fate fate = (change.Effect & Effect.Entrusts) != 0 ? Fate.Entrusted : Fate.Doubtful;
            if (opened < 0)
                Doubts.Add((ChangeKind.Closes, change.Resource));
            else
                trace = trace.With(step => step.Kind == ChangeKind.Opens && step.Resource == change.Resource, fate);
        }

        return (change.Effect & Effect.Opens) != 0 && opened < 0
            ? trace.Add(new(ChangeKind.Opens, change.Resource, null, Fate.Doubtful))
            : trace;
    }
}
