namespace GfpScopes.Analyzers.Tests.Properties;

internal sealed record Fault(string Rule, Pair Pair, Statement At);

/// <summary>Applies the pairing rules to each open, close and exit that <see cref="PathWalk"/> comes to, and keeps the faults.</summary>
internal sealed class Ledger(Block method)
{
    private readonly Dictionary<Pair, Open> _opens = method.Descendants.OfType<Open>().ToDictionary(open => open.Pair);
    private readonly Dictionary<Statement, HashSet<Fault>> _faults = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Statement> _reached = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Statement> _paired = new(ReferenceEqualityComparer.Instance);

    /// <summary>Every fault on any path, before one warning is chosen for it.</summary>
    public IEnumerable<Fault> Faults => _faults.Values.SelectMany(faults => faults);

    /// <summary>Whether some path is faulty in a way that the rules' wording lets more than one rule or line describe.</summary>
    public bool IsAmbiguous { get; private set; }

    public bool Reaches(Statement half) => _reached.Contains(half);

    /// <summary>For a lock. If not, each path only opens or only closes, as in <c>SetLocked(bool)</c>.</summary>
    public bool SharesAPathWithItsOtherHalf(Statement half) => _paired.Contains(half);

    public State Open(Open open, State state)
    {
        _reached.Add(open);
        if (state.Open.FirstOrDefault(held => held.Pair == open.Pair) is { } overwritten)
            Leak(overwritten);
        return state with { Innermost = new Held(open.Pair, state.Without(open.Pair).Innermost), EverOpened = state.EverOpened | BitOf(open.Pair) };
    }

    public State Close(Close close, State state)
    {
        _reached.Add(close);
        if ((state.EverOpened & BitOf(close.Pair)) != 0)
            _paired.UnionWith([close, _opens[close.Pair]]);
        Held? own = state.Open.FirstOrDefault(held => held.Pair == close.Pair);
        if ((close.WrongKind || close.Constant) && state.Innermost is { } innermost)
        {
            // If its own save is not the innermost, the restore is unopened or out of order as well.
            IsAmbiguous |= innermost.Pair != close.Pair;
            Add("GFP103", close.Pair, close);
            return state.Without(innermost.Pair);
        }

        if (own is null)
        {
            // While another scope is open, this can also be read as that scope's restore, given the wrong flags.
            IsAmbiguous |= close.WrongKind || close.Constant || (!close.Pair.IsLock && state.Innermost is not null);
            Add("GFP104", close.Pair, close);
            return state;
        }

        Held[] inner = [.. state.Open.TakeWhile(held => held.Pair != close.Pair)];
        if (close.Pair.IsLock || inner.Length == 0)
            return state.Without(close.Pair);
        if (!inner.All(held => held.Overtaken))
            Add("GFP105", close.Pair, close);
        return state.Holding([.. inner.Select(held => held with { Overtaken = true }), .. state.Open.Skip(inner.Length + 1)]);
    }

    public void Leave(State state)
    {
        foreach (Held held in state.Open)
            Leak(held);
    }

    private static int BitOf(Pair pair) => pair.IsLock ? 1 << pair.Id : 0;

    private void Leak(Held held)
    {
        // A leak that an outer restore ran into shows at both places. One that leaves through a catch block fits GFP101 and GFP102.
        IsAmbiguous |= held.Overtaken || held.History == History.FailureCaught;
        Add(held.History == History.NothingFailed ? "GFP101" : "GFP102", held.Pair, _opens[held.Pair]);
    }

    private void Add(string rule, Pair pair, Statement at)
    {
        _faults.TryAdd(at, []);
        _faults[at].Add(new Fault(rule, pair, at));
    }
}
