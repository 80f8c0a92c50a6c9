using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>A fix that has passed every check.</summary>
/// <param name="Draft">The code with the fix.</param>
/// <param name="Title">What the fix does.</param>
/// <param name="Guesses">What any of its steps takes for granted.</param>
internal sealed record Mended(Draft Draft, string Title, ImmutableArray<string> Guesses);

/// <summary>
/// Tries the plans for a finding until one holds: its result keeps every comment and binds with no new error or warning
/// in any configuration, the finding is gone, and each of our warnings that it uncovers can be mended too.
/// So no planner has to be trusted alone.
/// </summary>
/// <param name="files">The project.</param>
/// <param name="mayGuess">Whether a person will read the fix. If not, no step of it may rest on a guess.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class Mender(ProjectFiles files, bool mayGuess, CancellationToken cancellation)
{
    // Plans lead to further plans. These bound the search on code that defeats them all.
    private const int DeepestChain = 12;
    private const int MostFailures = 64;
    private const int MostSteps = 1000;

    private int _failures;

    /// <summary>The finding that now stands where one was reported.</summary>
    public static Diagnostic? Find(Draft draft, string id, Location reported)
    {
        try
        {
            return FindingsAt(draft, reported).FirstOrDefault(finding => Review.IsSameKind(finding.Id, id));
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // Code that trips the analyzer is reported by the analyzer, and gets no fix.
            return null;
        }
    }

    public Mended? Mend(Draft draft, Diagnostic finding, Planner? planner = null)
    {
        _failures = 0;
        try
        {
            return Mend(draft, finding, planner, depth: 0);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // An editor turns off a provider that throws, and one odd member would cost Fix All every other fix.
            return null;
        }
    }

    private static IEnumerable<Diagnostic> FindingsAt(Draft draft, Location place)
    {
        int position = draft.Follow(place).Position;
        return draft.FindingsIn(draft.MemberAt(place)).Where(finding => finding.Location.SourceSpan.Start == position);
    }

    private static bool IsBeingTyped(Draft draft, Location place) =>
        place.SourceTree is { } tree && draft.Compilation.ContainsSyntaxTree(tree)
        && draft.MemberAt(place) is { ContainsDiagnostics: true } member
        && member.GetDiagnostics().Any(problem => problem.Severity == DiagnosticSeverity.Error);

    private Mended? Mend(Draft draft, Diagnostic finding, Planner? planner, int depth)
    {
        if (depth > DeepestChain
            || finding.AdditionalLocations.Append(finding.Location).Any(place => IsBeingTyped(draft, place)))
        {
            return null;
        }

        foreach (Plan plan in PlansFor(draft, finding, planner))
        {
            cancellation.ThrowIfCancellationRequested();
            if (files.CanEdit(plan.Edit.Anchor.SyntaxTree) && Carry(draft, finding, plan, planner, depth) is { } mended)
                return mended;
            if (++_failures > MostFailures)
                break;
        }
        return null;
    }

    private IEnumerable<Plan> PlansFor(Draft draft, Diagnostic finding, Planner? planner)
    {
        if (planner is null && !Planners.ByRule.TryGetValue(finding.Id, out planner))
            return [];
        Dialect dialect = files.DialectOf(finding.Location.SourceTree!);
        return planner(new FixContext(finding, draft.RulesFor(draft.MemberAt(finding.Location)), draft.ModelOf, dialect, cancellation))
            .Where(plan => mayGuess || plan.Guess is null);
    }

    private Mended? Carry(Draft before, Diagnostic target, Plan plan, Planner? planner, int depth)
    {
        Draft draft = before.With(plan.Edit.Anchor.SyntaxTree, plan.Edit.ToChanges());
        SyntaxNode edited = Syntax.MemberOf(plan.Edit.Anchor);
        SyntaxNode result = draft.MemberAt(edited.GetLocation());
        bool holds = draft != before
            && KeepsRemarks(edited, result, plan.Drops)
            && !HasNewComplaint(before.ComplaintsIn(edited), draft.ComplaintsIn(result))
            && HoldsElsewhere(before, target, plan, planner);
        return holds ? FollowUp(before, draft, target, plan, depth) : null;
    }

    private bool HoldsElsewhere(Draft draft, Diagnostic target, Plan plan, Planner? planner)
    {
        SyntaxNode edited = Syntax.MemberOf(plan.Edit.Anchor);
        if (Configurations.Of(edited, draft, files) is not { } others)
            return false;

        foreach (Configuration before in others)
        {
            Configuration after = before.With(plan.Edit.ToChanges());
            if (HasNewComplaint(before.Draft.ComplaintsIn(before.Member), after.Draft.ComplaintsIn(after.Member)))
                return false;

            // A step that only makes room changes no behaviour. A mask can have other callees where its own code is the same.
            bool mustAgree = plan.Title is not null
                && (Review.IsMaskRule(target.Id) || Agreement.IsNeeded(edited, before.Member));
            if (mustAgree && !Agreement.Holds(before, after, PlansIn(before.Draft, target, planner)))
                return false;
        }
        return true;
    }

    // The same place can have another rule in another configuration, such as GFP107 for GFP102.
    private IEnumerable<Plan> PlansIn(Draft other, Diagnostic target, Planner? planner) =>
        other.Compilation.SyntaxTrees.Where(tree => tree.FilePath == target.Location.SourceTree!.FilePath)
            .SelectMany(tree => FindingsAt(other, tree.GetLocation(target.Location.SourceSpan)))
            .SelectMany(finding => PlansFor(other, finding, planner))
            .Take(MostFailures);

    // Mends what the plan has left or uncovered.
    private Mended? FollowUp(Draft before, Draft draft, Diagnostic target, Plan plan, int depth)
    {
        Location[] members =
        [
            .. plan.Affects.Append(plan.Edit.Anchor).Select(Syntax.MemberOf).Append(before.MemberAt(target.Location))
                .Distinct().Select(member => member.GetLocation()),
        ];
        Diagnostic[] known = [.. members.SelectMany(member => before.FindingsIn(before.MemberAt(member)))];
        List<Diagnostic> tolerated = [];
        string? title = plan.Title;
        IEnumerable<string> guesses = plan.Guess is null ? [] : [plan.Guess];
        for (int steps = 0; steps < MostSteps; steps++)
        {
            var review = new Review(draft, plan, target, known, tolerated);
            (Diagnostic? next, Verdict verdict) = members.Select(draft.MemberAt).Distinct()
                .SelectMany(member => draft.FindingsIn(member))
                .Select(finding => (Finding: finding, Verdict: review.Judge(finding)))
                .OrderByDescending(item => item.Verdict).ThenBy(item => item.Finding.Location.SourceSpan.Start)
                .FirstOrDefault();
            if (verdict == Verdict.Leave)
                return title is null ? null : new Mended(draft, title, guesses.ToImmutableArray());
            if (verdict == Verdict.Refuse)
                return null;

            if (Mend(draft, next, planner: null, depth + 1) is { } step)
                (draft, title, guesses) = (step.Draft, title ?? step.Title, guesses.Union(step.Guesses));
            else if (verdict == Verdict.MendIfPossible)
                tolerated.Add(next);
            else
                return null;
        }
        return null;
    }

    private static bool KeepsRemarks(SyntaxNode before, SyntaxNode after, IReadOnlyList<TextSpan> dropped)
    {
        List<string> left = [.. RemarksIn(after).Select(WordsOf)];
        return RemarksIn(before).Where(remark => !dropped.Any(span => span.Contains(remark.Span))).Select(WordsOf)
            .All(left.Remove);
    }

    private static IEnumerable<SyntaxTrivia> RemarksIn(SyntaxNode member) =>
        member.DescendantTrivia().Where(trivia => !Syntax.IsLayout(trivia));

    // Comments and directives are compared by their words, since indentation changes.
    private static string WordsOf(SyntaxTrivia remark) => string.Concat(remark.ToString().Where(char.IsLetterOrDigit));

    private static bool HasNewComplaint(ImmutableArray<Diagnostic> before, ImmutableArray<Diagnostic> after) =>
        after.GroupBy(complaint => complaint.Id).Any(same => same.Count() > before.Count(other => other.Id == same.Key));
}
