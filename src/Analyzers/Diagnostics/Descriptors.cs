namespace GfpScopes.Analyzers.Diagnostics;

internal static class Descriptors
{
    private const string Masks = "GfpScopes.Masks";
    private const string Pairs = "GfpScopes.Pairs";
    private const string Reclaim = "GfpScopes.Reclaim";
    private const string Deadlocks = "GfpScopes.Deadlocks";
    private const string Setup = "GfpScopes.Setup";

    public static readonly DiagnosticDescriptor MaskJustInCase = new(
        RuleIds.MaskJustInCase, "Restricted mask passed just in case",
        "'{0}' restricts reclaim although no lock or transaction is held{3}; pass {2}, in a {1} scope if the restriction is needed",
        Masks, DiagnosticSeverity.Warning, true,
        "A mask such as Gfp.NoFs keeps the pool from freeing memory. With no lock held that protects nothing, and the "
            + "allocation can fail while memory could be freed.",
        HelpLinks.Of(RuleIds.MaskJustInCase));

    public static readonly DiagnosticDescriptor MaskAlreadyCovered = new(
        RuleIds.MaskAlreadyCovered, "Restricted mask that a scope already covers",
        "'{0}' repeats what a {1} scope already ensures here; pass {2}",
        Masks, DiagnosticSeverity.Warning, true,
        "The scope around this allocation already restricts it, so it can pass the full mask.",
        HelpLinks.Of(RuleIds.MaskAlreadyCovered));

    public static readonly DiagnosticDescriptor MaskStandsInForScope = new(
        RuleIds.MaskStandsInForScope, "Restricted mask stands in for a scope",
        "'{0}' stands in for a scope while '{2}' is held; put one {1} scope around the critical section and pass {3}",
        Masks, DiagnosticSeverity.Warning, true,
        "A mask protects one allocation. A scope around the lock protects every allocation under it, also those in callees.",
        HelpLinks.Of(RuleIds.MaskStandsInForScope));

    public static readonly DiagnosticDescriptor MaskIgnored = new(
        RuleIds.MaskIgnored, "Restricted mask given to a method that ignores it",
        "'{2}' allocates with the full mask in spite of '{0}'; call it in a {1} scope",
        Masks, DiagnosticSeverity.Warning, true,
        "The method is marked [IgnoresGfpMask], so only a scope can restrict what it allocates.",
        HelpLinks.Of(RuleIds.MaskIgnored));

    public static readonly DiagnosticDescriptor NotRestored = new(
        RuleIds.NotRestored, "Pair is left open on some path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "A return, jump or throw skips the call that releases a lock or restores a setting. Make that call in a finally block.",
        HelpLinks.Of(RuleIds.NotRestored));

    public static readonly DiagnosticDescriptor NotRestoredOnException = new(
        RuleIds.NotRestoredOnException, "Pair is left open when an exception is thrown", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "Something between taking a lock and releasing it, or changing a setting and restoring it, is likely to throw. "
            + "Release or restore it in a finally block.",
        HelpLinks.Of(RuleIds.NotRestoredOnException));

    public static readonly DiagnosticDescriptor MismatchedRestore = new(
        RuleIds.MismatchedRestore, "Close does not match its open", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "The call releases another mode of the lock than was taken, or restores something other than what was saved.",
        HelpLinks.Of(RuleIds.MismatchedRestore));

    public static readonly DiagnosticDescriptor RestoreWithoutSave = new(
        RuleIds.RestoreWithoutSave, "Close with nothing open on some path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "A lock is released, or a setting restored, twice or after the call that takes it has failed. That throws, or "
            + "lets a second thread in.",
        HelpLinks.Of(RuleIds.RestoreWithoutSave));

    public static readonly DiagnosticDescriptor RestoreOutOfOrder = new(
        RuleIds.RestoreOutOfOrder, "Nested pairs are closed out of order", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "Scopes that nest must end in the reverse order of their start.",
        HelpLinks.Of(RuleIds.RestoreOutOfOrder));

    public static readonly DiagnosticDescriptor HeldAcrossSuspension = new(
        RuleIds.HeldAcrossSuspension, "Thread-bound pair is held across await or yield return", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "Code after an await or a yield return can run on another thread, which does not own the lock or scope and "
            + "cannot release it.",
        HelpLinks.Of(RuleIds.HeldAcrossSuspension));

    public static readonly DiagnosticDescriptor UseScopeBlock = new(
        RuleIds.UseScopeBlock, "Hand-written pair can be a scope block", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Info, true,
        "The code is correct today. A using, lock or try/finally block keeps it so when it is edited.",
        HelpLinks.Of(RuleIds.UseScopeBlock));

    public static readonly DiagnosticDescriptor ScopeNotDisposed = new(
        RuleIds.ScopeNotDisposed, "Scope object is not disposed on every path", "{0} {1}; {2}",
        Pairs, DiagnosticSeverity.Warning, true,
        "A scope or a lock lasts until the object that stands for it is disposed. Put that object in a using.",
        HelpLinks.Of(RuleIds.ScopeNotDisposed));

    public static readonly DiagnosticDescriptor ScopeWithoutReason = new(
        RuleIds.ScopeWithoutReason, "Scope does not say why it is needed",
        "{0} has no comment; say what reclaim would block on",
        Pairs, DiagnosticSeverity.Info, true,
        "A scope keeps the pool from freeing memory, so a reader needs to know which lock or transaction it protects.",
        HelpLinks.Of(RuleIds.ScopeWithoutReason));

    public static readonly DiagnosticDescriptor ReclaimUnderLock = new(
        RuleIds.ReclaimUnderLock, "Allocation can recurse into reclaim under a reclaim lock",
        "{0} holds '{1}' and calls {2}, which can enter reclaim, and reclaim takes {4}; put a {3} scope around the critical section",
        Reclaim, DiagnosticSeverity.Warning, true,
        "When the pool is full, this allocation runs shrinkers that need a lock which the caller holds. That hangs, "
            + "throws or corrupts state.",
        HelpLinks.Of(RuleIds.ReclaimUnderLock));

    public static readonly DiagnosticDescriptor UnmarkedShrinkerLock = new(
        RuleIds.UnmarkedShrinkerLock, "Shrinker blocks on a lock that lacks [ReclaimLock]",
        "Shrinker '{0}' blocks on '{1}'{2}; {3}",
        Reclaim, DiagnosticSeverity.Warning, true,
        "Mark each lock that a shrinker waits for with [ReclaimLock], so that allocations made under it are checked.",
        HelpLinks.Of(RuleIds.UnmarkedShrinkerLock));

    public static readonly DiagnosticDescriptor UndeclaredReclaim = new(
        RuleIds.UndeclaredReclaim, "Visible method can enter reclaim and lacks [MayReclaim]",
        "'{0}' can enter reclaim through {1}; mark {2} [MayReclaim], so that callers in other assemblies are checked",
        Reclaim, DiagnosticSeverity.Info, true,
        "Other assemblies cannot see this method's source. The attribute tells their builds that it can run shrinkers.",
        HelpLinks.Of(RuleIds.UndeclaredReclaim));

    public static readonly DiagnosticDescriptor Reentry = new(
        RuleIds.Reentry, "Lock is taken again by its holder",
        "{0} holds {1} and {2}; {3}",
        Deadlocks, DiagnosticSeverity.Warning, true,
        "The lock does not let its holder in a second time, so the call hangs or throws.",
        HelpLinks.Of(RuleIds.Reentry));

    public static readonly DiagnosticDescriptor LockOrder = new(
        RuleIds.LockOrder, "Two locks are taken in both orders",
        "{0}, while {1}; two threads can deadlock, so take the locks in one order",
        Deadlocks, DiagnosticSeverity.Warning, true,
        "One thread can hold the first lock and wait for the second, while another holds the second and waits for the first.",
        HelpLinks.Of(RuleIds.LockOrder));

    public static readonly DiagnosticDescriptor BadPairsLine = new(
        RuleIds.BadPairsLine, "Line of a pairs file cannot be understood", "{0}",
        Setup, DiagnosticSeverity.Warning, true,
        "The line is ignored, so the pair that it declares is not checked. The other lines still apply.",
        HelpLinks.Of(RuleIds.BadPairsLine));

    public static readonly DiagnosticDescriptor NotChecked = new(
        RuleIds.NotChecked, "Method is too complex to check",
        "'{0}' was not checked because {1}",
        Setup, DiagnosticSeverity.Info, true,
        "The method has too many paths or is nested too deeply, so it gets no warnings. Split it to have it checked.",
        HelpLinks.Of(RuleIds.NotChecked));

    public static readonly DiagnosticDescriptor InternalError = new(
        RuleIds.InternalError, "Internal error in the analyzer",
        "{0} was not checked because of an internal error in {1}; please report it with this text: {2}",
        Setup, DiagnosticSeverity.Warning, true,
        "The analyzer has a bug. The code that the message names was not checked, and all other code was.",
        HelpLinks.Of(RuleIds.InternalError));

    public static readonly DiagnosticDescriptor Silence = new(
        RuleIds.Silence, "Why a pair gets no warning", "{0} gets no warning, because {1}",
        Setup, DiagnosticSeverity.Info, true,
        "Shown only with gfp_explain_silence = true in .editorconfig. It gives the reason why a lock or other pair is "
            + "not reported.",
        HelpLinks.Of(RuleIds.Silence));

    /// <summary>All but the rule about pairs files. It stands last, as it reads the fields above.</summary>
    public static readonly ImmutableArray<DiagnosticDescriptor> AboutCode = ImmutableArray.Create(
        MaskJustInCase, MaskAlreadyCovered, MaskStandsInForScope, MaskIgnored, NotRestored,
        NotRestoredOnException, MismatchedRestore, RestoreWithoutSave, RestoreOutOfOrder, HeldAcrossSuspension,
        UseScopeBlock, ScopeNotDisposed, ScopeWithoutReason, ReclaimUnderLock, UnmarkedShrinkerLock,
        Reentry, LockOrder, UndeclaredReclaim, NotChecked, InternalError,
        Silence);
}
