using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>What is wrong with a pair, or could be better.</summary>
/// <param name="Fault">Its kind.</param>
/// <param name="Site">The half at fault.</param>
/// <param name="Other">The other half, or the scope opened later, if there is one.</param>
/// <param name="Witness">The exit, the throwing call, or the await or yield.</param>
internal sealed record Finding(Fault Fault, Site Site, Site? Other = null, SyntaxNode? Witness = null)
{
    /// <summary>For a guard's <c>Dispose</c>, the mode that the guard has taken.</summary>
    public Pair? Taken { get; init; }

    public bool IsSuggestion => Fault is Fault.HandWritten or Fault.LenientOnException or Fault.LenientAtExit;
}

/// <summary>A half that looks faulty on some path, and why it gets no finding.</summary>
internal sealed record Silence(Site Site, string Reason);

internal enum Fault
{
    // GFP101
    OpenAtExit,
    TokenDiscarded,
    TokenOverwritten,
    FieldNeverRestored,
    OpenedAgainInFinally,
    OpenedAgainInDispose,
    NeverClosed,
    NeverEnded,
    HeldOnFailure,

    // GFP102
    OpenOnException,
    HeldBeforeHandOver,
    SkippedByCloser,

    // GFP103
    ConstantToken,
    ChangedToken,
    OtherKind,
    OtherToken,

    // GFP104
    ClosedTwice,
    MayNotBeOpen,

    // GFP105
    OutOfOrder,

    // GFP106
    HeldAcrossSuspension,

    // GFP107
    HandWritten,
    LenientOnException,
    LenientAtExit,

    // GFP108
    NotDisposed,
    NotAwaited,
}
