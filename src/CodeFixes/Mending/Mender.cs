using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>A fix that has passed every check.</summary>
internal sealed record Mended(Draft Draft, string Title);

/// <summary>
/// Tries the plans for a finding until one holds: its result keeps every comment and binds with no new error or warning, the finding
/// is gone, and each of our warnings that it uncovers can be mended too. So no planner has to be trusted alone.
/// </summary>
internal sealed class Mender(ProjectFiles files, CancellationToken cancellation)
{
    // Plans lead to further plans. These bound the search on code that defeats them all.
    private const int DeepestChain = 12;
    private const int MostFailures = 64;

    private int _failures;

    /// <summary>The finding that now stands where one was reported.</summary>
    public static Diagnostic? Find(Draft draft, string id, Location reported)
    {
        int position = draft.Follow(reported).Position;
        return draft.FindingsIn(draft.MemberAt(reported)).FirstOrDefault(finding => finding.Location.SourceSpan.Start == position && Review.IsSameKind(finding.Id, id));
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
        SyntaxNode result = draft.MemberAt(edited.GetLocation());
        if (draft == before || !KeepsRemarks(edited, result) || HasNewComplaint(before.ComplaintsIn(edited), draft.ComplaintsIn(result)))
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

    private static bool KeepsRemarks(SyntaxNode before, SyntaxNode after)
    {
        List<string> left = [.. RemarksIn(after)];
        return RemarksIn(before).All(left.Remove);
    }

    // Comments and directives by their words, since indentation changes.
    private static IEnumerable<string> RemarksIn(SyntaxNode member) =>
        member.DescendantTrivia().Where(trivia => !Syntax.IsLayout(trivia)).Select(trivia => string.Concat(trivia.ToString().Where(char.IsLetterOrDigit)));

    private static bool HasNewComplaint(ImmutableArray<Diagnostic> before, ImmutableArray<Diagnostic> after) =>
        after.Any(complaint => after.Count(other => other.Id == complaint.Id) > before.Count(other => other.Id == complaint.Id));
}
