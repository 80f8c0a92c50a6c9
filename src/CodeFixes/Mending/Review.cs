using GfpScopes.CodeFixes.Planning;

namespace GfpScopes.CodeFixes.Mending;

internal enum Verdict
{
    Leave,
    MendIfPossible,
    Mend,
    Refuse,
}

/// <summary>Decides what a finding in the edited code means for the plan that led there.</summary>
/// <param name="draft">The code after the plan, and after any steps that have followed from it.</param>
/// <param name="plan">The plan.</param>
/// <param name="target">The finding that it is for.</param>
/// <param name="known">The findings before it.</param>
/// <param name="tolerated">Those that were worth mending along with it, but had no fix.</param>
internal sealed class Review(Draft draft, Plan plan, Diagnostic target, Diagnostic[] known, List<Diagnostic> tolerated)
{
    /// <summary>Mending a neighbour can turn one mask rule into another.</summary>
    public static bool IsSameKind(string id, string other) => id == other || (IsMaskRule(id) && IsMaskRule(other));

    public Verdict Judge(Diagnostic finding)
    {
        bool revisited = plan.Revisits.Any(node => IsWithin(finding, node));
        if (IsAt(finding, target) && IsSameKind(finding.Id, target.Id))
            return (revisited && !IsUnderSameLock(finding)) || (finding.Id == RuleIds.MaskAlreadyCovered && target.Id != finding.Id)
                ? Verdict.Mend
                : Verdict.Refuse;
        if (tolerated.Exists(other => other.Id == finding.Id && IsAt(finding, other)))
            return Verdict.Leave;
        if (finding.DefaultSeverity < DiagnosticSeverity.Warning)
            return revisited && plan.AlsoTidies && finding.Id == RuleIds.UseScopeBlock ? Verdict.MendIfPossible : Verdict.Leave;

        // This one is about the lock's declaration, whichever statement takes the lock.
        if (finding.Id == RuleIds.UnmarkedShrinkerLock)
            return known.Any(other => other.Id == finding.Id) ? Verdict.Leave : Verdict.Refuse;

        if (known.Any(other => other.Id == finding.Id && IsAt(finding, other)))
        {
            return plan.Settles.Any(half => IsWithin(finding, half)) && !IsMaskRule(finding.Id) && finding.Id != RuleIds.ReclaimUnderLock
                ? Verdict.Refuse
                : revisited && plan.AlsoTidies ? Verdict.MendIfPossible
                : Verdict.Leave;
        }

        // A mask that had a warning before is no worse off with another.
        if (IsMaskRule(finding.Id) && known.Any(other => IsMaskRule(other.Id) && IsAt(finding, other)))
            return Verdict.MendIfPossible;
        bool wasHidden = finding.Id is RuleIds.NotRestored or RuleIds.NotRestoredOnException
            && plan.Neighbours.Any(half => IsWithin(finding, half));
        bool isExpected = finding.Id == RuleIds.MaskAlreadyCovered
            || (plan.MayCrossScopes && finding.Id == RuleIds.RestoreOutOfOrder);
        return revisited || wasHidden || isExpected ? Verdict.Mend : Verdict.Refuse;
    }

    public static bool IsMaskRule(string id) =>
        id is RuleIds.MaskJustInCase or RuleIds.MaskAlreadyCovered or RuleIds.MaskStandsInForScope or RuleIds.MaskIgnored;

    // A scope around that lock has not helped, and a second one will not.
    private bool IsUnderSameLock(Diagnostic finding) =>
        plan.Title is not null && finding.Id is RuleIds.MaskStandsInForScope or RuleIds.ReclaimUnderLock
        && finding.Subject() is { } taken && target.Subject() is { } earlier && draft.Follow(taken) == draft.Follow(earlier);

    private bool IsAt(Diagnostic finding, Diagnostic earlier) => draft.Follow(earlier.Location) == draft.Follow(finding.Location);

    private bool IsWithin(Diagnostic finding, SyntaxNode earlier)
    {
        (SyntaxTree tree, int start) = draft.Follow(earlier.SyntaxTree, earlier.SpanStart);
        int position = finding.Location.SourceSpan.Start;
        return tree == finding.Location.SourceTree
            && start <= position
            && position <= draft.Follow(earlier.SyntaxTree, earlier.Span.End - 1).Position;
    }
}
