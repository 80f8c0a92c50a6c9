namespace GfpScopes.Analyzers.Diagnostics;

internal static class RuleIds
{
    public const string MaskJustInCase = "GFP001";
    public const string MaskAlreadyCovered = "GFP002";
    public const string MaskStandsInForScope = "GFP003";
    public const string MaskIgnored = "GFP004";
    public const string NotRestored = "GFP101";
    public const string NotRestoredOnException = "GFP102";
    public const string MismatchedRestore = "GFP103";
    public const string RestoreWithoutSave = "GFP104";
    public const string RestoreOutOfOrder = "GFP105";
    public const string HeldAcrossSuspension = "GFP106";
    public const string UseScopeBlock = "GFP107";
    public const string ScopeNotDisposed = "GFP108";
    public const string ScopeWithoutReason = "GFP109";
    public const string ReclaimUnderLock = "GFP201";
    public const string UnmarkedShrinkerLock = "GFP202";
    public const string UndeclaredReclaim = "GFP205";
    public const string BadPairsLine = "GFP900";
    public const string NotChecked = "GFP901";
    public const string InternalError = "GFP902";
    public const string Silence = "GFP903";
}
