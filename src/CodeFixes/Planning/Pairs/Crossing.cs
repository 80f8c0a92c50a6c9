using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// Mends a close that comes while a later pair is open:
/// either the two overlap, or the inner one leaks as far as that close.
/// </summary>
internal static class Crossing
{
    public static IEnumerable<Plan> Plans(FixContext context, BodyFacts facts, Finding finding)
    {
        if (finding.Other is not { } later)
            yield break;
        PairUse? outer = PairUse.Of(context, facts, finding.Site);
        PairUse? inner = PairUse.Of(context, facts, later);
        SyntaxNode[] halves = [.. outer?.Halves ?? [], .. inner?.Halves ?? []];
        if (outer is not null && outer.Opens[0] != inner?.Opens[0])
        {
            var flow = new HalfFlow(outer);
            Site? innerClose = inner?.Closes.LastOrDefault(close => flow.Before(close).Has(flow.After(finding.Site)));
            StatementSyntax? overtaken = innerClose is null ? null : PairUse.OwnStatement(innerClose);
            IEnumerable<Plan> plans = overtaken is not null ? MoveBelow(overtaken, finding.Site, outer, flow)
                : Syntax.StatementOf(later.Syntax) is UsingStatementSyntax block && block.Contains(finding.Site.Syntax)
                    ? MoveBelow(block, finding.Site, outer, flow).Concat(UsingForm.Plans(outer))
                : UsingForm.Plans(outer);
            foreach (Plan plan in plans)
                yield return plan with { Revisits = [.. plan.Revisits, .. halves], AlsoTidies = true };
        }

        string? guess = inner is null ? null : Guesses.About(inner);
        foreach (Plan plan in inner is null ? [] : UsingForm.Plans(inner).Concat(FinallyForm.Plans(inner)))
            yield return plan with { Revisits = [.. plan.Revisits, .. halves, context.Node], Guess = guess };
    }

    // The outer close is the one to move, so that the inner pair keeps all that it covers.
    private static IEnumerable<Plan> MoveBelow(StatementSyntax innerEnd, Site close, PairUse outer, HalfFlow flow)
    {
        if (StatementRange.Of(innerEnd).IsEmbedded)
        {
            yield return outer.Context.Prepare(Blocks.AddBraces(innerEnd));
            yield break;
        }

        // A wider NOFS scope only restricts more. Any other pair changes what the code between does.
        StatementSyntax moved = PairUse.OwnStatement(close)!;
        bool IsPassed(Step step) =>
            step.Position >= moved.Span.End && step.Position < innerEnd.Span.End && step.Node != innerEnd;
        bool passesCode = flow.Steps.Any(step => IsPassed(step) && step.Footprint != Footprint.Local);
        if ((passesCode && !outer.IsMemalloc) || Syntax.HasRemarks(moved, moved.Span))
            yield break;

        var edit = new SourceEdit(moved);
        Removal removal = outer.NewRemoval();
        removal.Reuse(moved);
        removal.Remove([moved]);
        edit.InsertAfter(innerEnd, moved.ToString());
        new RemovalWriter(edit, removal).Write();
        yield return new Plan("Nest the pairs", edit);
    }
}
