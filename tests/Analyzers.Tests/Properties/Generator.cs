namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Generates one method whose pairs are correct by construction.</summary>
internal sealed class Generator(Random random, PairKind[] kinds)
{
    private const int MaxDepth = 4;
    private const int MaxPairs = 4;

    // Flag 0 is set and tested anywhere. Each of the others tracks one pair.
    private static readonly Flag SharedFlag = new(0);

    private int _pairs;
    private int _labels;

    public Block Method()
    {
        Surroundings top = Surroundings.Method;
        Block body = Block(top);
        if (_pairs == 0)
            body.Statements.InsertRange(0, Pair(top.Deeper));
        return body;
    }

    private Block Block(Surroundings here) => new(Statements(here), here.LegalJumps);

    private List<Statement> Statements(Surroundings here) => [.. Enumerable.Range(0, random.Next(1, 3)).SelectMany(_ => Next(here.Deeper))];

    private Statement[] Next(Surroundings here) => random.Next(here.Depth > MaxDepth ? 5 : 17) switch
    {
        0 => [new SetFlag(SharedFlag, Coin())],
        1 or 2 when here.Exits.Length > 0 => [new If(Test(here), new Block(Pick(here.Exits).Write()))],
        5 => [new If(Test(here), Block(here), Coin() ? Block(here) : null)],
        6 => [new Loop(new Unknown(here.MayThrow && Coin()), Block(here.With(new Break(), new Continue())), Coin())],
        7 => [new Switch([.. Enumerable.Range(0, random.Next(2, Switch.Modes + 1)).Select(_ => Block(here.Deeper.With(new Break())))])],
        8 => Labelled(here),
        9 or 10 => [Handlers(here)],
        > 10 when _pairs < MaxPairs => Pair(here),
        _ => [new Work(here.MayThrow && Coin())],
    };

    private Statement[] Labelled(Surroundings here)
    {
        var label = new Label(_labels++);
        var jump = new Goto(label.Id);
        return Coin()
            ? [.. Statements(here.With(jump)), new If(Test(here), new Block([jump])), .. Statements(here), label]
            : [label, .. Statements(here), new If(new Unknown(MayThrow: false), new Block([jump]))];
    }

    private Try Handlers(Surroundings here)
    {
        Surroundings inside = here.InTry;
        List<Catch> catches = [];
        foreach (Error? type in (Error?[])[Error.Disk, Error.Io, Error.Timeout, null])
        {
            if (random.Next(3) > 0)
                continue;
            // A filter runs before inner finally blocks do, so it tests nothing that they could change.
            Condition? filter = random.Next(5) switch { 0 => Input(), 1 => new Unknown(MayThrow: false), _ => null };
            Block body = Block(inside.Deeper);
            if (here.MayThrow && random.Next(3) == 0)
                body.Statements.Add(new Rethrow());
            catches.Add(new Catch(type, filter, body));
        }

        bool catchesAll = catches is [.., { Type: null, Filter: null }];
        return new Try(Block(catchesAll ? inside.UnderCatchAll : inside), [.. catches], catches.Count == 0 || random.Next(3) == 0 ? Block(here.InFinally) : null);
    }

    private Statement[] Pair(Surroundings here)
    {
        var pair = new Pair(++_pairs, Pick(kinds));
        return random.Next(9) switch
        {
            0 or 1 => [new Open(pair), new Try(Block(here.InTry), [], new Block([new Close(pair)]))],
            2 => GuardedByInputs(pair, here),
            3 => TrackedByFlag(pair, here),
            4 when here.MayThrow => ClosedInCatch(pair, here),
            5 when here.MayThrow => ClosedInFilteredCatch(pair, here),
            6 => [new Open(pair), new If(Input(), ClosingAtEnd(pair, here), ClosingAtEnd(pair, here))],
            _ => [new Open(pair), .. Statements(here.Closing(pair)), new Close(pair)],
        };
    }

    private Block ClosingAtEnd(Pair pair, Surroundings here) => new([.. Statements(here.Closing(pair)), new Close(pair)], here.LegalJumps);

    private Statement[] GuardedByInputs(Pair pair, Surroundings here)
    {
        Condition guard = random.Next(3) == 0 ? new Binary(Input(), Coin(), Input()) : Input();
        var open = new If(guard, new Block([new Open(pair)], here.LegalJumps));
        var close = new If(guard, new Block([new Close(pair)]));
        return Coin()
            ? [open, new Try(Block(here.InTry), [], new Block([close]))]
            : [open, .. Statements(here with { MayThrow = false, Exits = [] }), close];
    }

    private Statement[] TrackedByFlag(Pair pair, Surroundings here)
    {
        var flag = new Flag(pair.Id);
        Statement open = pair.IsLock && Coin() ? new Open(pair, flag) : new If(Test(here), new Block([new Open(pair), new SetFlag(flag, true)]));
        var body = new Block([new Work(here.MayThrow), open, .. Statements(here.InTry)], here.LegalJumps);
        return [new SetFlag(flag, false), new Try(body, [], new Block([new If(flag, new Block([new Close(pair)]))]))];
    }

    private Statement[] ClosedInCatch(Pair pair, Surroundings here) =>
    [
        new Open(pair),
        new Try(Block(here.Closing(pair).UnderCatchAll), [new Catch(null, null, new Block([new Close(pair), new Rethrow()], here.LegalJumps))]),
        new Close(pair),
    ];

    private Statement[] ClosedInFilteredCatch(Pair pair, Surroundings here)
    {
        var flag = new Flag(pair.Id);
        var body = new Block(
            [new Work(MayThrow: true), new Open(pair), new SetFlag(flag, true), .. Statements(here.Closing(pair).UnderCatchAll), new Close(pair)],
            here.LegalJumps);
        return [new SetFlag(flag, false), new Try(body, [new Catch(null, flag, new Block([new Close(pair), new Rethrow()]))])];
    }

    private Condition Test(Surroundings here) => random.Next(7) switch
    {
        0 => SharedFlag,
        1 => new Not(SharedFlag),
        2 or 3 => new Unknown(here.MayThrow && Coin()),
        4 => new Binary(Input(), Coin(), Test(here)),
        _ => Input(),
    };

    private Condition Input()
    {
        var parameter = new Parameter(random.Next(Parameter.Count));
        return Coin() ? parameter : new Not(parameter);
    }

    private bool Coin() => random.Next(2) == 0;

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
}
