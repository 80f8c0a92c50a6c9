namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>What has happened on a path since a pair was opened.</summary>
internal enum History { NothingFailed, CallFailed, FailureCaught }

/// <summary>The open pairs, innermost first. It is compared by value, which is what lets a walk of a loop end.</summary>
/// <param name="Overtaken">Whether a scope outside this one has been restored already.</param>
internal sealed record Held(Pair Pair, Held? Outer, History History = History.NothingFailed, bool Overtaken = false);

/// <param name="EverOpened">A bit for each lock that the path has taken so far.</param>
internal readonly record struct State(int Flags, Held? Innermost, int EverOpened = 0)
{
    public IEnumerable<Held> Open
    {
        get
        {
            for (Held? held = Innermost; held is not null; held = held.Outer)
                yield return held;
        }
    }

    public bool IsSet(Flag flag) => (Flags >> flag.Index & 1) == 1;

    public State With(Flag flag, bool value) => this with { Flags = value ? Flags | 1 << flag.Index : Flags & ~(1 << flag.Index) };

    public State Holding(IEnumerable<Held> open) => this with { Innermost = open.Reverse().Aggregate((Held?)null, (outer, held) => held with { Outer = outer }) };

    public State Without(Pair pair) => Holding(Open.Where(held => held.Pair != pair));

    public State AfterFailedCall() => Advance(History.NothingFailed, History.CallFailed);

    public State AfterCatch() => Advance(History.CallFailed, History.FailureCaught);

    private State Advance(History from, History to) => Holding(Open.Select(held => held.History == from ? held with { History = to } : held));
}
