using GfpScopes.CodeFixes.Planning.Masks;
using GfpScopes.CodeFixes.Planning.Pairs;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>Proposes plans for a finding, best first.</summary>
internal delegate IEnumerable<Plan> Planner(FixContext context);

internal static class Planners
{
    public static ImmutableDictionary<string, Planner> ByRule { get; } = new Dictionary<string, Planner>
    {
        [RuleIds.MaskJustInCase] = MaskPlanner.ScopeAroundCall,
        [RuleIds.MaskAlreadyCovered] = MaskPlanner.FullMaskUnderScope,
        [RuleIds.MaskStandsInForScope] = MaskPlanner.ScopeAroundCriticalSection,
        [RuleIds.MaskIgnored] = MaskPlanner.ScopeAroundCall,
        [RuleIds.NotRestored] = PairPlanner.Plans,
        [RuleIds.NotRestoredOnException] = PairPlanner.Plans,
        [RuleIds.MismatchedRestore] = PairPlanner.Plans,
        [RuleIds.RestoreWithoutSave] = PairPlanner.Plans,
        [RuleIds.RestoreOutOfOrder] = PairPlanner.Plans,
        [RuleIds.HeldAcrossSuspension] = PairPlanner.Plans,
        [RuleIds.UseScopeBlock] = PairPlanner.Plans,
        [RuleIds.ScopeNotDisposed] = PairPlanner.Plans,
        [RuleIds.ScopeWithoutReason] = Reasons.AddComment,
        [RuleIds.ReclaimUnderLock] = MaskPlanner.ScopeAroundCriticalSection,
        [RuleIds.UnmarkedShrinkerLock] = ReclaimLockMark.Plans,
        [RuleIds.UndeclaredReclaim] = MayReclaimMark.Plans,
    }.ToImmutableDictionary();
}
