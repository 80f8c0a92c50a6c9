namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>
/// Runs a method on every input, with every unknown going both ways and every call throwing everything.
/// It interprets the tree, and shares neither code nor a control-flow graph with the analyzer.
/// </summary>
internal sealed class PathWalk
{
    private readonly Ledger _ledger;
    private readonly int _parameters;
    private readonly int _mode;

    private PathWalk(Ledger ledger, int parameters, int mode) => (_ledger, _parameters, _mode) = (ledger, parameters, mode);

    /// <summary>How a statement ended: with no <paramref name="Jump"/>, it ran on to the next.</summary>
    private readonly record struct Outcome(State State, Jump? Jump = null);

    public static Ledger Run(Block method)
    {
        var ledger = new Ledger(method);
        for (int parameters = 0; parameters < 1 << Parameter.Count; parameters++)
        {
            for (int mode = 0; mode < Switch.Modes; mode++)
            {
                foreach (Outcome outcome in new PathWalk(ledger, parameters, mode).Run(method, default, caught: null))
                    ledger.Leave(outcome.State);
            }
        }

        return ledger;
    }

    private HashSet<Outcome> Run(Block block, State entry, Throw? caught)
    {
        HashSet<Outcome> outcomes = [];
        HashSet<(int, State)> seen = [];
        Stack<(int Index, State State)> pending = new([(0, entry)]);
        while (pending.TryPop(out (int Index, State State) at))
        {
            if (at.Index == block.Statements.Count)
            {
                outcomes.Add(new(at.State));
            }
            else if (seen.Add(at))
            {
                foreach (Outcome outcome in Run(block.Statements[at.Index], at.State, caught))
                {
                    if (outcome.Jump is null)
                        pending.Push((at.Index + 1, outcome.State));
                    else if (outcome.Jump is Goto jump && block.Statements.IndexOf(new Label(jump.Label)) is >= 0 and int target)
                        pending.Push((target, outcome.State));
                    else
                        outcomes.Add(outcome);
                }
            }
        }

        return outcomes;
    }

    private IEnumerable<Outcome> Run(Statement statement, State state, Throw? caught) => statement switch
    {
        Open { Succeeded: { } flag } open => [new(_ledger.Open(open, state).With(flag, true)), new(state.With(flag, false))],
        Open open => [new(_ledger.Open(open, state))],
        Close close => [new(_ledger.Close(close, state))],
        Work { MayThrow: true } => Failures(state).Append(new(state)),
        SetFlag set => [new(state.With(set.Flag, set.Value))],
        Rethrow => [new(state, caught)],
        // Thrown from a finally block, it replaces the failure in flight, which ends that failure as a catch would.
        Throw thrown => [new(state.AfterCatch(), thrown)],
        Jump jump => [new(state, jump)],
        If branch => Test(branch.Condition, state, holds => (holds ? branch.Then : branch.Else) is { } taken ? Run(taken, state, caught) : [new(state)]),
        Loop loop => Repeat(loop, state, caught),
        Switch choice => Run(choice.Sections[Math.Min(_mode, choice.Sections.Length - 1)], state, caught)
            .Select(outcome => outcome.Jump is Break ? new(outcome.State) : outcome),
        Try attempt => Run(attempt.Body, state, caught)
            .SelectMany(outcome => outcome.Jump is Throw thrown ? Handle(attempt.Catches, thrown, outcome.State) : [outcome])
            .Distinct()
            .SelectMany(outcome => Finish(attempt.Finally, outcome, caught)),
        _ => [new(state)],
    };

    private HashSet<Outcome> Repeat(Loop loop, State entry, Throw? caught)
    {
        HashSet<Outcome> outcomes = [];
        HashSet<State> seen = [];
        Stack<Outcome> pending = new(loop.TestsFirst ? [new(entry)] : Run(loop.Body, entry, caught));
        while (pending.TryPop(out Outcome outcome))
        {
            State state = outcome.State;
            if (outcome.Jump is not (null or Continue))
            {
                outcomes.Add(outcome.Jump is Break ? new(state) : outcome);
            }
            else if (seen.Add(state))
            {
                foreach (Outcome next in Test(loop.Condition, state, holds => holds ? Run(loop.Body, state, caught) : [new(state, new Break())]))
                    pending.Push(next);
            }
        }

        return outcomes;
    }

    private IEnumerable<Outcome> Handle(Catch[] catches, Throw thrown, State state)
    {
        if (catches is not [var first, .. var rest])
            return [new(state, thrown)];
        if (first.Type is { } type && type != thrown.Error && (type, thrown.Error) != (Error.Io, Error.Disk))
            return Handle(rest, thrown, state);
        return first.Filter is null ? Enter(true) : Test(first.Filter, state, Enter);

        IEnumerable<Outcome> Enter(bool accepted) => accepted ? Run(first.Body, state.AfterCatch(), thrown) : Handle(rest, thrown, state);
    }

    private IEnumerable<Outcome> Finish(Block? @finally, Outcome pending, Throw? caught) =>
        @finally is null ? [pending] : Run(@finally, pending.State, caught).Select(outcome => outcome with { Jump = outcome.Jump ?? pending.Jump });

    private IEnumerable<Outcome> Test(Condition condition, State state, Func<bool, IEnumerable<Outcome>> then) => condition switch
    {
        Parameter parameter => then((_parameters >> parameter.Index & 1) == 1),
        Flag flag => then(state.IsSet(flag)),
        Not not => Test(not.Operand, state, holds => then(!holds)),
        Binary binary => Test(binary.Left, state, left => left == binary.IsAnd ? Test(binary.Right, state, then) : then(left)),
        _ => then(true).Concat(then(false)).Concat(condition is Unknown { MayThrow: true } ? Failures(state) : []),
    };

    private static IEnumerable<Outcome> Failures(State state) => Enum.GetValues<Error>().Select(error => new Outcome(state.AfterFailedCall(), new Throw(error)));
}
