using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Effects;

/// <summary>A lock or a transaction that is held.</summary>
/// <param name="Name">As the source spells it.</param>
/// <param name="Needs">The scope that allocations need under it; none if reclaim is not said to take it.</param>
/// <param name="TakenAt">Where it was taken, unless the caller did that.</param>
internal sealed record Held(string Name, Restriction Needs, Location? TakenAt)
{
    /// <summary>The field of a thread's lock that was won by trying, and that can be entered again without waiting.</summary>
    public ISymbol? Tried { get; init; }

    /// <summary>The variable that the lock is kept in, if one is known. For <c>this</c>, its type.</summary>
    public ISymbol? Holder { get; init; }

    /// <summary>The field that a helper takes, where <see cref="Holder"/> is the object that the helper is called on.</summary>
    public ISymbol? Inner { get; init; }

    public IEnumerable<ISymbol> Variables => new[] { Holder, Inner }.OfType<ISymbol>();
}

/// <summary>What is open on one way to a call.</summary>
/// <param name="Cover">The scopes.</param>
/// <param name="Held">The locks and transactions, outermost first.</param>
/// <param name="Arguments">The masks and the constant switches that the call passes.</param>
internal sealed record Situation(Cover Cover, ImmutableArray<Held> Held, KnownArguments Arguments)
{
    public static Situation Bare { get; } = new(default, ImmutableArray<Held>.Empty, KnownArguments.None);

    /// <summary>The locks of its caller's that the body has dropped.</summary>
    public ImmutableArray<Held> Dropped { get; init; } = ImmutableArray<Held>.Empty;

    /// <summary>Whether reclaim takes one of those.</summary>
    public bool HasDroppedLock => Dropped.Any(held => held.Needs != Restriction.None);

    /// <summary>What the body's own mask parameter is known to be here.</summary>
    public Value? OwnMask { get; init; }
}

/// <summary>What becomes of the task that a call returns.</summary>
internal enum Waiting
{
    /// <summary>It is awaited or blocked on, or there is none.</summary>
    Awaited,
    Stored,
    Returned,
    Dropped,
}

/// <summary>When a library's method runs the delegate that it is given.</summary>
internal enum Running
{
    /// <summary>The method is in source, and its own events tell. Or nothing does.</summary>
    Unknown,
    AtOnce,
    OnAnotherThread,
}

/// <summary>A delegate that is passed to a call.</summary>
/// <param name="Ordinal">The callee's parameter.</param>
/// <param name="Function">The lambda or method, or null if it is the body's own parameter <paramref name="Forwarded"/>.</param>
/// <param name="Forwarded">That parameter's position.</param>
internal readonly record struct Handed(int Ordinal, IMethodSymbol? Function, int Forwarded = -1);

/// <summary>An object that is passed along with a delegate, as the lock that it would be if the callee took it.</summary>
/// <param name="Ordinal">The callee's parameter, or <see cref="Receiver"/>.</param>
/// <param name="Lock">By the caller's name for it.</param>
internal readonly record struct Lent(int Ordinal, Held Lock)
{
    public const int Receiver = -1;
}

/// <summary>A call, a <c>lock</c> or an invocation of a delegate, with what is open there.</summary>
internal sealed record CallEvent(Location At, string Name, ImmutableArray<Situation> Situations)
{
    /// <summary>The functions in source that it runs.</summary>
    public ImmutableArray<IMethodSymbol> Targets { get; init; }

    public ImmutableArray<Handed> Delegates { get; init; }

    public ImmutableArray<Lent> Lent { get; init; } = ImmutableArray<Lent>.Empty;

    /// <summary>The iterators and lambdas that it runs by enumerating a sequence that was made elsewhere.</summary>
    public ImmutableArray<IMethodSymbol> Deferred { get; init; } = ImmutableArray<IMethodSymbol>.Empty;

    public Running Running { get; init; }

    /// <summary>Whether it waits for its delegates, but may run them on other threads.</summary>
    public bool IsParallel { get; init; }

    public bool GivesTasks { get; init; }

    public bool IsOnThis { get; init; }

    /// <summary>Whether an argument is worked out from a mask, as in <c>Evict(mask.HasFlag(Gfp.Fs))</c>.</summary>
    public bool PassesMaskTest { get; init; }

    /// <summary>Whether it asks a method in source a question about the body's own mask, as <c>MayFlush(mask)</c> does.</summary>
    public bool TestsMask { get; init; }

    /// <summary>Whether the thread itself waits for it, rather than an <c>await</c>.</summary>
    public bool Blocks { get; init; }

    /// <summary>The position of the body's own parameter that it invokes, or -1.</summary>
    public int Invoked { get; init; } = -1;

    public Waiting Waiting { get; init; }

    public bool UsesFullMask { get; init; }

    /// <summary>Whether <c>[MayReclaim]</c> is on what it names or runs.</summary>
    public bool IsDeclaredToRent { get; init; }

    /// <summary>The functions in source that this mark speaks for.</summary>
    public ImmutableArray<IMethodSymbol> BehindMark { get; init; } = ImmutableArray<IMethodSymbol>.Empty;

    /// <summary>Whether it is on a pool that has no shrinker, so that no mask makes it reclaim.</summary>
    public bool FindsNoShrinker { get; init; }

    /// <summary>Whether it takes a lock that is known by its wrapper, such as a hand-written async mutex.</summary>
    public bool TakesWrappedLock { get; init; }

    /// <summary>Whether it is a half of a listed pair. What runs inside is the lock's own business.</summary>
    public bool IsHalf { get; init; }

    public bool IsPastFirstAwait { get; init; }

    /// <summary>
    /// The event as the body's caller sees it, which waits for a task that the body returns or awaits only if it
    /// waits for the body.
    /// </summary>
    public CallEvent When(bool isWaitedFor) => (Waiting, isWaitedFor) switch
    {
        (Waiting.Returned, true) => this with { Waiting = Waiting.Awaited },
        (Waiting.Returned or Waiting.Awaited, false) when !Blocks => this with { Waiting = Waiting.Stored },
        _ => this,
    };
}

/// <summary>The second part of a method's summary: what it does while it runs, given some of its arguments.</summary>
/// <param name="Events">In source order.</param>
internal sealed record Activity(ImmutableArray<CallEvent> Events)
{
    /// <summary>What the method shows its caller to hold.</summary>
    public ImmutableArray<Held> Given { get; init; }

    /// <summary>Whether it obeys the mask that it takes itself, rather than passing it on or opening a scope for it.</summary>
    public bool IsAllocator { get; init; }

    public bool OpensScope { get; init; }
}
