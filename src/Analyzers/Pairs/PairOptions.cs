namespace GfpScopes.Analyzers.Pairs;

/// <summary>The one-word options of a pairs file. Each is spelled as its name, in any case.</summary>
[Flags]
internal enum PairOptions
{
    None = 0,

    /// <summary>The close takes what the open returned.</summary>
    Token = 1 << 0,

    /// <summary>The open reads a setting, and the close writes it. A close with no parameter resets it.</summary>
    Value = 1 << 1,

    /// <summary>The open can fail, and says so in a bool, a ref bool or an awaited result.</summary>
    Try = 1 << 2,

    /// <summary>Must close in reverse order, among the nested pairs of the same type and receiver.</summary>
    Nested = 1 << 3,

    /// <summary>Belongs to a thread.</summary>
    Thread = 1 << 4,

    /// <summary>Holding it is a critical section.</summary>
    Lock = 1 << 5,

    /// <summary>An exception that skips the close is only a suggestion.</summary>
    Lenient = 1 << 6,

    /// <summary>As <see cref="Try"/>, but only the overloads that take a timeout can fail.</summary>
    Timed = 1 << 7,

    /// <summary>The open returns a scope object, and the close is a method of that object.</summary>
    Scope = 1 << 8,

    /// <summary>Closing with a token also closes everything opened later.</summary>
    Unwinds = 1 << 9,

    /// <summary>An async method's change to this setting does not reach its caller.</summary>
    AsyncLocal = 1 << 10,

    /// <summary>The token is never 0, and only passing it on hands the pair over.</summary>
    Strict = 1 << 11,

    /// <summary>An instance constructed with a first argument of 0 is a signal, not a lock.</summary>
    Signal = 1 << 12,

    /// <summary>Keeps reclaim out of the filesystem while open.</summary>
    NoFs = 1 << 13,

    /// <summary>Keeps reclaim from starting I/O while open.</summary>
    NoIo = 1 << 14,

    /// <summary>With <see cref="Lenient"/>: an exception that the method itself catches is still a fault.</summary>
    Caught = 1 << 15,

    /// <summary>The open returns a value that the close gives back. It is followed only while it stays in locals.</summary>
    Owned = 1 << 16,

    /// <summary>With <see cref="Owned"/>: giving the value back on only some paths is a suggestion.</summary>
    Optional = 1 << 17,

    /// <summary>The open gives true, in its result or a ref bool, whenever it returns.</summary>
    Succeeds = 1 << 18,

    /// <summary>The lock lets its holder in again.</summary>
    Reentrant = 1 << 20,

    /// <summary>The lock hangs or throws when its holder asks for it again.</summary>
    NonReentrant = 1 << 21,

    /// <summary>A mode that many can hold at once, and from which a holder cannot move up to another.</summary>
    Shared = 1 << 22,

    /// <summary>A mode whose holder may take the lock's other modes too.</summary>
    Upgradeable = 1 << 23,

    /// <summary>The open's first argument says which of many locks is meant.</summary>
    Keyed = 1 << 24,
}
