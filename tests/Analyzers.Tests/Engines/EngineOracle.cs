using System.Collections.Immutable;

namespace GfpScopes.Analyzers.Tests.Engines;

/// <summary>
/// Runs every path from every entry point, and notes each wait and each rent with what is held there. A rent deadlocks
/// if a shrinker that it may run waits for one of those locks, itself or through other threads that run the same code.
/// It shares nothing with the analyzer, and reads no mark.
/// </summary>
internal sealed class EngineOracle
{
    private readonly Engine _engine;
    private readonly HashSet<(Gate Held, Gate Wanted)> _waits = [];
    private readonly List<(ImmutableList<Holding> Held, Gfp Mask)> _rents = [];

    public EngineOracle(Engine engine)
    {
        _engine = engine;
        HashSet<Routine> called = [.. Step.Flatten(engine.Routines.SelectMany(each => each.Body)).OfType<Call>().Select(call => call.Callee)];
        foreach (Routine entry in engine.Routines.Where(each => each.IsPublic || !called.Contains(each)))
            Run(entry.Body, new(Worker.Idle, Worker.Idle));
    }

    /// <summary>For each rent that can deadlock, the lines of the calls made under the locks that are to blame, outermost first.</summary>
    public IEnumerable<int[]> Deadlocks =>
        from rent in _rents
        let wanted = WaitedForBy(rent.Mask)
        let lines = rent.Held.Where(held => wanted.Contains(held.Gate)).Select(held => held.Line!.Value).ToArray()
        where lines.Length > 0
        select lines;

    private HashSet<Gate> WaitedForBy(Gfp mask)
    {
        HashSet<Gate> gates = [.. _engine.Gates.Where(gate => gate.ShrinkerNeeds is { } needs && mask.HasFlag(needs | Gfp.Reclaim))];
        for (int known = 0; known != gates.Count;)
        {
            known = gates.Count;
            gates.UnionWith([.. _waits.Where(wait => gates.Contains(wait.Held)).Select(wait => wait.Wanted)]);
        }

        return gates;
    }

    /// <summary>Gives, for each way through the steps, whether it has been suspended.</summary>
    private HashSet<bool> Run(List<Step> steps, State state) => steps.Aggregate(
        new HashSet<bool> { false },
        (ways, step) => [.. ways.SelectMany(was => Run(step, was ? state.Resumed : state).Select(now => was || now))]);

    private HashSet<bool> Run(Step step, State state)
    {
        switch (step)
        {
            case Rent rent:
                Worker renter = state.At(step.Line).Now;
                _rents.Add((renter.Held, rent.Mask & renter.ThreadAllows & renter.FlowAllows));
                return [rent.Form == RentForm.Async];
            case Locked locked:
                return Run(locked, state);
            case Scope { Flows: true } scope:
                return Run(step.Body, state.Both(worker => worker with { FlowAllows = worker.FlowAllows & scope.Allows }));
            case Scope scope:
                return Run(step.Body, state with { Now = state.Now with { ThreadAllows = state.Now.ThreadAllows & scope.Allows } });
            case Call call:
                HashSet<bool> ways = Run(call.Callee.Body, state.At(step.Line).For(call.Wait));
                return call.Wait is Wait.Awaits or Wait.AwaitsLater ? ways : [false];
            case TaskRun run:
                Run(step.Body, state.At(step.Line).For(run.Wait).Resumed);
                return [run.Wait is Wait.Awaits or Wait.AwaitsLater];
            case ForEachLambda:
                return Run(step.Body, state.At(step.Line));
            case Branch:
                return [false, .. Run(step.Body, state)];
            default:
                return [true];
        }
    }

    private HashSet<bool> Run(Locked locked, State state)
    {
        bool suspends = locked.Form is LockForm.Awaited or LockForm.AwaitedGuard;
        state = suspends ? state.Resumed : state;
        _waits.UnionWith(state.Now.Held.Select(held => (held.Gate, locked.Gate)));
        state = state.Both(worker => worker with { Held = worker.Held.Add(new(locked.Gate, null)) });
        HashSet<bool> ways = Run(locked.Body, locked.Form == LockForm.Lambda ? state.At(locked.Line) : state);
        return suspends ? [true] : ways;
    }

    /// <summary>A lock, and the line of the call that its taker is in.</summary>
    private sealed record Holding(Gate Gate, int? Line);

    /// <summary>The scopes of running code, and the locks that stay held until it is done.</summary>
    private sealed record Worker(ImmutableList<Holding> Held, Gfp ThreadAllows, Gfp FlowAllows)
    {
        public static Worker Idle { get; } = new([], Gfp.Kernel, Gfp.Kernel);
    }

    /// <summary>What code has now, and what it keeps once it is suspended.</summary>
    private sealed record State(Worker Now, Worker Later)
    {
        public State Resumed => new(Later, Later);

        public State Both(Func<Worker, Worker> change) => new(change(Now), change(Later));

        public State At(int line) => Both(worker => worker with { Held = worker.Held.ConvertAll(held => held with { Line = held.Line ?? line }) });

        public State For(Wait wait) => wait switch
        {
            Wait.Blocks => this with { Later = Now with { ThreadAllows = Gfp.Kernel } },
            Wait.Drops => this with { Later = Worker.Idle },
            _ => this,
        };
    }
}
