namespace GfpScopes.Analyzers.Diagnostics;

internal static class Descriptors
{
    private const string Masks = "GfpScopes.Masks";
    private const string Pairs = "GfpScopes.Pairs";
    private const string Reclaim = "GfpScopes.Reclaim";
    private const string Setup = "GfpScopes.Setup";
    private const string Pages = "docs/rules/";

    public static readonly DiagnosticDescriptor MaskJustInCase = new(
        RuleIds.MaskJustInCase, "Restricted mask passed just in case",
        "'{0}' restricts reclaim although no lock or transaction is held{3}; pass {2}, in a {1} scope if the restriction is needed",
        Masks, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP001.md");

    public static readonly DiagnosticDescriptor MaskAlreadyCovered = new(
        RuleIds.MaskAlreadyCovered, "Restricted mask that a scope already covers",
        "'{0}' repeats what a {1} scope already ensures here; pass {2}",
        Masks, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP002.md");

    public static readonly DiagnosticDescriptor MaskStandsInForScope = new(
        RuleIds.MaskStandsInForScope, "Restricted mask stands in for a scope",
        "'{0}' stands in for a scope while '{2}' is held; put one {1} scope around the critical section and pass {3}",
        Masks, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP003.md");

    public static readonly DiagnosticDescriptor MaskIgnored = new(
        RuleIds.MaskIgnored, "Restricted mask given to a method that ignores it",
        "'{2}' allocates with the full mask in spite of '{0}'; call it in a {1} scope",
        Masks, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP004.md");

    public static readonly DiagnosticDescriptor NotRestored = new(
        RuleIds.NotRestored, "Pair is left open on some path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP101.md");

    public static readonly DiagnosticDescriptor NotRestoredOnException = new(
        RuleIds.NotRestoredOnException, "Pair is left open when an exception is thrown", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP102.md");

    public static readonly DiagnosticDescriptor MismatchedRestore = new(
        RuleIds.MismatchedRestore, "Close does not match its open", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP103.md");

    public static readonly DiagnosticDescriptor RestoreWithoutSave = new(
        RuleIds.RestoreWithoutSave, "Close with nothing open on some path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP104.md");

    public static readonly DiagnosticDescriptor RestoreOutOfOrder = new(
        RuleIds.RestoreOutOfOrder, "Nested pairs are closed out of order", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP105.md");

    public static readonly DiagnosticDescriptor HeldAcrossSuspension = new(
        RuleIds.HeldAcrossSuspension, "Thread-bound pair is held across await or yield return", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP106.md");

    public static readonly DiagnosticDescriptor UseScopeBlock = new(
        RuleIds.UseScopeBlock, "Hand-written pair can be a scope block", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Info, true, helpLinkUri: Pages + "GFP107.md");

    public static readonly DiagnosticDescriptor ScopeNotDisposed = new(
        RuleIds.ScopeNotDisposed, "Scope object is not disposed on every path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP108.md");

    public static readonly DiagnosticDescriptor ScopeWithoutReason = new(
        RuleIds.ScopeWithoutReason, "Scope does not say why it is needed",
        "{0} has no comment; say what reclaim would block on",
        Pairs, DiagnosticSeverity.Info, true, helpLinkUri: Pages + "GFP109.md");

    public static readonly DiagnosticDescriptor ReclaimUnderLock = new(
        RuleIds.ReclaimUnderLock, "Allocation can recurse into reclaim under a reclaim lock",
        "{0} holds '{1}' and calls {2}, which can enter reclaim, and reclaim takes {4}; put a {3} scope around the critical section",
        Reclaim, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP201.md");

    public static readonly DiagnosticDescriptor UnmarkedShrinkerLock = new(
        RuleIds.UnmarkedShrinkerLock, "Shrinker blocks on a lock that lacks [ReclaimLock]",
        "Shrinker '{0}' blocks on '{1}'{2}; {3}",
        Reclaim, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP202.md");

    public static readonly DiagnosticDescriptor UndeclaredReclaim = new(
        RuleIds.UndeclaredReclaim, "Visible method can enter reclaim and lacks [MayReclaim]",
        "'{0}' can enter reclaim through {1}; mark {2} [MayReclaim], so that callers in other assemblies are checked",
        Reclaim, DiagnosticSeverity.Info, true, helpLinkUri: Pages + "GFP205.md");

    public static readonly DiagnosticDescriptor BadPairsLine = new(
        RuleIds.BadPairsLine, "Line of a pairs file cannot be understood", "{0}",
        Setup, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP900.md");

    public static readonly DiagnosticDescriptor NotChecked = new(
        RuleIds.NotChecked, "Method is too complex to check",
        "'{0}' was not checked because {1}",
        Setup, DiagnosticSeverity.Info, true, helpLinkUri: Pages + "GFP901.md");

    public static readonly DiagnosticDescriptor InternalError = new(
        RuleIds.InternalError, "Internal error in the analyzer",
        "{0} was not checked because of an internal error in {1}; please report it with this text: {2}",
        Setup, DiagnosticSeverity.Warning, true, helpLinkUri: Pages + "GFP902.md");

    public static readonly DiagnosticDescriptor Silence = new(
        RuleIds.Silence, "Why a pair gets no warning", "{0} gets no warning, because {1}",
        Setup, DiagnosticSeverity.Info, true, helpLinkUri: Pages + "GFP903.md");
}
