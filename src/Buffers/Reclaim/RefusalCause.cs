namespace GfpScopes.Buffers.Reclaim;

internal enum RefusalCause
{
    OverBudget,
    InsideShrinker,
    MaskForbidsReclaim,
    NoProgress,
}
