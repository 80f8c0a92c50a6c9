namespace GfpScopes.Analyzers.Scopes;

/// <summary>What is wrong with a pair, or could be better.</summary>
/// <param name="Fault">Its kind.</param>
/// <param name="Site">The half at fault.</param>
/// <param name="Other">The other half, or the scope opened later, if there is one.</param>
/// <param name="Witness">The exit, the throwing call, or the await or yield.</param>
internal sealed record Finding(Fault Fault, Site Site, Site? Other = null, SyntaxNode? Witness = null);

internal enum Fault
{
    // GFP101
    OpenAtExit,
    TokenDiscarded,
    TokenOverwritten,
    FieldNeverRestored,
    OpenedAgainInFinally,

    // GFP102
    OpenOnException,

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

    // GFP108
    NotDisposed,
}
