using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>A fix that has passed every check.</summary>
internal sealed record Mended(Draft Draft, string Title);

/// <summary>
/// Tries the plans for a finding until one holds: its result binds with no new error or warning, the finding
/// is gone, and each of our warnings that it uncovers can be mended too. So no planner has to be trusted alone.
/// </summary>
internal sealed class Mender(ProjectFiles files, CancellationToken cancellation)
{
    // Plans lead to further plans. These bound the search on code that defeats them all.
    private const int DeepestChain = 12;
    private const int MostFailures = 64;

    private int _failures;

    /// <summary>The finding that now stands where one was reported. Mending a neighbour can turn one mask rule into another.</summary>
    public static Diagnostic? Find(Draft draft, string id, Location reported)
    {
        int position = draft.Follow(reported).Position;
        return draft.FindingsIn(draft.MemberAt(reported)).FirstOrDefault(finding => finding.Location.SourceSpan.Start == position && IsSameKind(finding.Id, id));
    }

    public Mended? Mend(Draft draft, Diagnostic finding, Planner? planner = null)
    {
        _failures = 0;
        try
        {
            return Mend(draft, finding, planner, depth: 0);
        }
        catch (InsufficientExecutionStackException)
        {
            return null;
        }
    }

    private static bool IsMaskRule(string id) => id is RuleIds.MaskJustInCase or RuleIds.MaskAlreadyCovered or RuleIds.MaskStandsInForScope or RuleIds.MaskIgnored;

    private static bool IsSameKind(string id, string other) => id == other || (IsMaskRule(id) && IsMaskRule(other));

    private static bool IsBeingTyped(SyntaxNode member) => member.ContainsDiagnostics && member.GetDiagnostics().Any(problem => problem.Severity == DiagnosticSeverity.Error);

    private Mended? Mend(Draft draft, Diagnostic finding, Planner? planner, int depth)
    {
        if (depth > DeepestChain || (planner is null && !Planners.ByRule.TryGetValue(finding.Id, out planner)) || IsBeingTyped(draft.MemberAt(finding.Location))
            || finding.AdditionalLocations.Any(related => related.IsInSource && draft.Compilation.ContainsSyntaxTree(related.SourceTree!) && IsBeingTyped(draft.MemberAt(related))))
        {
            return null;
        }

        var context = new FixContext(finding, draft.Rules, draft.ModelOf, files.PrefersUsingDeclaration(finding.Location.SourceTree!), cancellation);
        foreach (Plan plan in planner(context))
        {
            cancellation.ThrowIfCancellationRequested();
            if (files.CanEdit(plan.Edit.Anchor.SyntaxTree) && Carry(draft, finding, plan, depth) is { } mended)
                return mended;
            if (++_failures > MostFailures)
                break;
        }
        return null;
    }

    private Mended? Carry(Draft before, Diagnostic target, Plan plan, int depth)
    {
        Draft draft = before.With(plan.Edit);
        SyntaxNode edited = Syntax.MemberOf(plan.Edit.Anchor);
        if (draft == before || HasNewComplaint(before.ComplaintsIn(edited), draft.ComplaintsIn(draft.MemberAt(edited.GetLocation()))))
            return null;

        Location[] members = [.. plan.Affects.Append(edited).Select(Syntax.MemberOf).Append(before.MemberAt(target.Location)).Distinct().Select(member => member.GetLocation())];
        Diagnostic[] known = [.. members.SelectMany(member => before.FindingsIn(before.MemberAt(member)))];
        List<Diagnostic> tolerated = [];
        string? title = plan.Title;
        while (true)
        {
            var review = new Review(draft, plan, target, known, tolerated);
            (Diagnostic Finding, Verdict Verdict)[] open = [.. members.Select(draft.MemberAt).Distinct().SelectMany(member => draft.FindingsIn(member))
                .Select(finding => (Finding: finding, Verdict: review.Judge(finding))).Where(item => item.Verdict != Verdict.Leave)
                .OrderByDescending(item => item.Verdict).ThenBy(item => item.Finding.Location.SourceSpan.Start)];
            if (open is not [(Diagnostic next, Verdict verdict), ..])
                return title is null ? null : new Mended(draft, title);
            if (verdict == Verdict.Refuse)
                return null;

            if (Mend(draft, next, planner: null, depth + 1) is { } step)
                (draft, title) = (step.Draft, title ?? step.Title);
            else if (verdict == Verdict.MendIfPossible)
                tolerated.Add(next);
            else
                return null;
        }
    }

    private static bool HasNewComplaint(ImmutableArray<Diagnostic> before, ImmutableArray<Diagnostic> after) =>
        after.Any(complaint => after.Count(other => other.Id == complaint.Id) > before.Count(other => other.Id == complaint.Id));

    private enum Verdict
    {
        Leave,
        MendIfPossible,
        Mend,
        Refuse,
    }

    // Decides what a finding in the edited code means for the plan that led there.
    private sealed class Review(Draft draft, Plan plan, Diagnostic target, Diagnostic[] known, List<Diagnostic> tolerated)
    {
        public Verdict Judge(Diagnostic finding)
        {
            bool revisited = plan.Revisits.Any(node => IsWithin(finding, node));
            if (IsAt(finding, target) && IsSameKind(finding.Id, target.Id))
                return (revisited && !IsUnderSameLock(finding)) || (finding.Id == RuleIds.MaskAlreadyCovered && target.Id != finding.Id) ? Verdict.Mend : Verdict.Refuse;
            if (tolerated.Exists(other => other.Id == finding.Id && IsAt(finding, other)))
                return Verdict.Leave;
            if (finding.DefaultSeverity < DiagnosticSeverity.Warning)
                return revisited && plan.AlsoTidies && finding.Id == RuleIds.UseScopeBlock ? Verdict.MendIfPossible : Verdict.Leave;

            if (known.Any(other => other.Id == finding.Id && IsAt(finding, other)))
            {
                return plan.Settles.Any(half => IsWithin(finding, half)) && !IsMaskRule(finding.Id) && finding.Id != RuleIds.ReclaimUnderLock ? Verdict.Refuse
                    : revisited && plan.AlsoTidies ? Verdict.MendIfPossible
                    : Verdict.Leave;
            }

            // A mask that had a warning before is no worse off with another.
            if (IsMaskRule(finding.Id) && known.Any(other => IsMaskRule(other.Id) && IsAt(finding, other)))
                return finding.Id == RuleIds.MaskAlreadyCovered ? Verdict.MendIfPossible : Verdict.Leave;
            return revisited || finding.Id == RuleIds.MaskAlreadyCovered || (plan.MayCrossScopes && finding.Id == RuleIds.RestoreOutOfOrder) ? Verdict.Mend : Verdict.Refuse;
        }

        // A scope around that lock has not helped, and a second one will not.
        private bool IsUnderSameLock(Diagnostic finding) =>
            plan.Title is not null && finding.Id is RuleIds.MaskStandsInForScope or RuleIds.ReclaimUnderLock
            && finding.AdditionalLocations is [var taken, ..] && target.AdditionalLocations is [var earlier, ..] && draft.Follow(taken) == draft.Follow(earlier);

        private bool IsAt(Diagnostic finding, Diagnostic earlier) => draft.Follow(earlier.Location) == draft.Follow(finding.Location);

        private bool IsWithin(Diagnostic finding, SyntaxNode earlier)
        {
            (SyntaxTree tree, int start) = draft.Follow(earlier.SyntaxTree, earlier.SpanStart);
            int position = finding.Location.SourceSpan.Start;
            return tree == finding.Location.SourceTree && start <= position && position <= draft.Follow(earlier.SyntaxTree, earlier.Span.End - 1).Position;
        }
    }
}
