namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>A jump, with the closes that must run before it if the method is to stay correct.</summary>
internal sealed record Exit(Jump Jump, Close[] Closes)
{
    public IEnumerable<Statement> Write() => [.. Closes.Select(close => close with { }), Jump with { }];
}

/// <summary>What correct code may do at one place in a method, and which jumps merely compile there.</summary>
internal sealed record Surroundings(int Depth, bool MayThrow, Exit[] Exits, Jump[] LegalJumps)
{
    private static readonly Jump[] Throws = [new Throw(Error.Disk), new Throw(Error.Timeout)];

    public static Surroundings Method { get; } = new Surroundings(0, true, [], []).With([new Return(), .. Throws]);

    public Surroundings Deeper => this with { Depth = Depth + 1 };

    /// <summary>An exit may not close an outer pair from here: the try's handlers would run after that close.</summary>
    public Surroundings InTry => this with { Exits = [.. Exits.Where(exit => exit.Closes.Length == 0)] };

    public Surroundings InFinally => InTry.Keeping(jump => jump is Throw);

    public Surroundings UnderCatchAll => With(Throws) with { MayThrow = true };

    /// <summary>Inside a pair that no handler protects: nothing may throw, and each exit closes it first.</summary>
    public Surroundings Closing(Pair pair) =>
        this with { MayThrow = false, Exits = [.. Exits.Select(exit => exit with { Closes = [new Close(pair), .. exit.Closes] })] };

    /// <summary>Adds jumps whose target is just outside, in place of any that are spelled the same.</summary>
    public Surroundings With(params Jump[] jumps)
    {
        Surroundings rest = Keeping(jump => !jumps.Contains(jump));
        return rest with { Exits = [.. rest.Exits, .. jumps.Select(jump => new Exit(jump, []))], LegalJumps = [.. rest.LegalJumps, .. jumps] };
    }

    private Surroundings Keeping(Func<Jump, bool> keep) =>
        this with { Exits = [.. Exits.Where(exit => keep(exit.Jump))], LegalJumps = [.. LegalJumps.Where(keep)] };
}
