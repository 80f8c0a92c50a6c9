namespace GfpScopes.Analyzers.Tests.Engines;

/// <summary>Makes an engine from a seed, callees first, so that there is no recursion and no lock is taken out of order.</summary>
internal sealed class EngineGenerator(int seed)
{
    private const int Classes = 3;
    private const int GatesPerClass = 2;
    private const int RoutinesPerClass = 4;
    private const int MostDepth = 3;

    private readonly Random _random = new(seed);
    private readonly List<Routine> _callees = [];

    public Engine Generate()
    {
        List<Part> parts = [];
        for (int id = Classes - 1; id >= 0; id--)
        {
            Part part = new(id, [.. Enumerable.Range(id * GatesPerClass, GatesPerClass).Select(NewGate)], []);
            for (int count = 0; count < RoutinesPerClass; count++)
            {
                bool isAsync = OneIn(3);
                Routine routine = new(_callees.Count, id, OneIn(2), isAsync, Block(new(part, -1, isAsync, 0)));
                part.Routines.Add(routine);
                _callees.Add(routine);
            }

            parts.Insert(0, part);
        }

        return new(parts);
    }

    private bool OneIn(int chances) => _random.Next(chances) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Gate NewGate(int id) => new(id, Pick(Enum.GetValues<GateKind>()), Pick<Gfp?>(null, null, null, Gfp.Fs, Gfp.Fs, Gfp.Io), OneIn(4));

    private List<Step> Block(Spot outer) =>
        [.. Enumerable.Range(0, _random.Next(1, 3)).Select(_ => NewStep(outer with { Depth = outer.Depth + 1 }))];

    private Step NewStep(Spot spot) => _random.Next(spot.Depth > MostDepth ? 6 : 16) switch
    {
        0 or 1 => NewRent(spot),
        2 or 3 or 4 => NewCall(spot),
        5 => spot.CanAwait ? new Yield() : NewCall(spot),
        6 or 7 => NewScope(spot),
        8 => new TaskRun(NewWait(spot)) { Body = Block(spot with { CanAwait = false }) },
        9 => OneIn(2) ? new Branch { Body = Block(spot) } : new ForEachLambda { Body = Block(spot with { CanAwait = false }) },
        _ => NewLocked(spot),
    };

    private Rent NewRent(Spot spot) => Pick(Enum.GetValues<RentForm>()) switch
    {
        RentForm.ThroughSwitch => new(RentForm.ThroughSwitch, Pick(Gfp.Kernel, Gfp.NoWait)),
        RentForm.Async when spot.CanAwait => new(RentForm.Async, Pick(Gfp.Kernel, Gfp.NoFs)),
        RentForm.WithMask or RentForm.Async => new(RentForm.WithMask, Pick(Gfp.Kernel, Gfp.NoFs, Gfp.NoIo, Gfp.NoWait)),
        var form => new(form, Gfp.Kernel),
    };

    private Wait NewWait(Spot spot) => spot.CanAwait ? Pick(Wait.Awaits, Wait.AwaitsLater, Wait.Drops) : Pick(Wait.Blocks, Wait.Drops);

    private Step NewCall(Spot spot)
    {
        if (_callees.Where(each => each.LowestGate > spot.HighestGate).ToArray() is not [_, ..] callees)
            return NewRent(spot);
        Routine callee = Pick(callees);
        Route route = Pick(Route.Direct, Route.Direct, callee.IsPublic ? Route.Interface : Route.Direct, Route.Event);
        return new Call(callee, route, callee.IsAsync ? NewWait(spot) : Wait.NoTask);
    }

    private Scope NewScope(Spot spot)
    {
        bool flows = OneIn(2);
        return new(Pick(Gfp.NoFs, Gfp.NoIo), flows) { Body = Block(spot with { CanAwait = spot.CanAwait && flows }) };
    }

    private Step NewLocked(Spot spot)
    {
        if (spot.Part.Gates.Where(each => each.Id > spot.HighestGate).ToArray() is not [_, ..] gates)
            return NewCall(spot);
        Gate gate = Pick(gates);
        LockForm form = gate.Kind switch
        {
            GateKind.Monitor when OneIn(2) => LockForm.Statement,
            GateKind.Semaphore when spot.CanAwait => Pick(LockForm.Awaited, LockForm.AwaitedGuard, LockForm.Helpers),
            _ => Pick(LockForm.TryFinally, LockForm.Guard, LockForm.Helpers, LockForm.Lambda),
        };
        bool canAwait = spot.CanAwait && gate.Kind == GateKind.Semaphore;
        return new Locked(gate, form) { Body = Block(spot with { HighestGate = gate.Id, CanAwait = canAwait }) };
    }

    private sealed record Spot(Part Part, int HighestGate, bool CanAwait, int Depth);
}
