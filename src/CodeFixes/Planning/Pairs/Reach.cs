namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>The set of halves that can be the last one to have run when some point is reached. Empty where nothing reaches.</summary>
internal readonly record struct Reach(ulong Bits)
{
    public static Reach Nothing => new(0);

    /// <summary>No half has run yet.</summary>
    public static Reach Start => new(1);

    /// <summary>The open has failed, or its condition has skipped it.</summary>
    public static Reach Skipped => new(2);

    public static Reach Open => new(4);

    public bool IsEmpty => Bits == 0;

    public bool MayBeOpen => Has(Open);

    /// <summary>Open on every path on which the author meant it to be.</summary>
    public bool IsOnlyOpen => MayBeOpen && Without(Open | Skipped).IsEmpty;

    public static Reach operator |(Reach left, Reach right) => new(left.Bits | right.Bits);

    public static Reach ClosedBy(int close) => new(8UL << close);

    public bool Has(Reach any) => (Bits & any.Bits) != 0;

    public Reach Without(Reach other) => new(Bits & ~other.Bits);

    /// <summary>The set after a half has run here.</summary>
    public Reach Then(Reach half) => IsEmpty ? this : half;
}
