namespace GfpScopes.Buffers.Reclaim;

internal enum RefusalCause
{
    OverBudget,
    InsideShrinker,
    InsideListener,
    MaskForbidsReclaim,
    NoProgress,
    Outpaced,
    WaitedTooLong,
}
