using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// The last resort, for an open that cannot stand above a try: a flag records that it ran, and a finally tests the flag.
/// Nothing moves, so catch clauses see the same exceptions, with the same things held.
/// </summary>
internal static class TrackedForm
{
    public static IEnumerable<Plan> Plans(PairUse use)
    {
        var flow = new HalfFlow(use);
        if (use.Pair.Has(PairOptions.Value) || HandOver.IsPossible(use) || FinallyClause.Plain(use) is not { Moved: { } close } clause
            || use.Opens.Any(open => flow.Before(open).MayBeOpen && !open.Is(SiteTraits.CanFail) && use.Opens.Length > 1)
            || StatementRange.Around(use.Halves) is not { } around)
        {
            yield break;
        }

        // An open that can fail is noted where the code has tested it.
        bool canFail = use.Opens.Any(open => open.Is(SiteTraits.CanFail));
        StatementSyntax? tested = canFail ? FinallyForm.FirstSurelyOpen(use, flow) : null;
        string? outcome = !canFail || tested is not null
            ? "true"
            : use.Opens is [var only] && HalfFlow.ResultOf(only, use.Model) is { } result
            ? Names.Of(result)
            : null;
        StatementSyntax[] marks = tested is not null ? [tested] : [.. use.Opens.Select(open => Syntax.StatementOf(open.Syntax)!)];
        if (outcome is null || (tested is null && !marks.All(mark => mark is ExpressionStatementSyntax or LocalDeclarationStatementSyntax)))
            yield break;

        string flag = FinallyForm.FlagName(use);
        clause = clause with { Guard = flag };
        foreach (Extent extent in Extent.From(around.First, use, flow).Where(extent => clause.IsStableIn(use, extent.Range)))
        {
            IEnumerable<StatementSyntax?> neighbours = marks.Concat(extent.EarlyCloses().Select(PairUse.OwnStatement)).Append(around.First);
            if (neighbours.FirstOrDefault(statement => StatementRange.Of(statement!).IsEmbedded) is { } embedded)
            {
                yield return use.Context.Prepare(Blocks.AddBraces(embedded));
                yield break;
            }

            var edit = new SourceEdit(close);
            InitializeToken(edit, use.Opens[0]);
            foreach (StatementSyntax mark in marks)
            {
                if (mark == tested)
                    edit.InsertBefore(mark, $"{flag} = true;", aboveComments: true);
                else
                    edit.InsertAfter(mark, $"{flag} = {outcome};");
            }
            foreach (BlockSyntax handler in use.Opens.SelectMany(HandlersThatAcquire))
                Blocks.Prepend(edit, handler, $"{flag} = true;");

            if (use.Closes.Length == 1
                && close.Parent?.Parent is FinallyClauseSyntax { Parent: TryStatementSyntax owner }
                && owner == Syntax.WithoutLabels(around.First)
                && !use.Has(Fault.OpenOnException))
            {
                edit.InsertBefore(owner, $"bool {flag} = false;", aboveComments: true);
                Guard(edit, close, flag);
                yield return new Plan("Close it only if it was opened", edit) { Settles = use.Halves };
                yield break;
            }

            FinallyForm.MarkEarlyCloses(edit, extent, flag);
            if (FinallyForm.Wrap(edit, extent, clause, [$"bool {flag} = false;"], takesLeadingTrivia: false) is { } plan)
                yield return plan;
        }
    }

    // An abandoned mutex is acquired by the wait that throws.
    private static IEnumerable<BlockSyntax> HandlersThatAcquire(Site open) =>
        open.Syntax.Ancestors()
            .OfType<TryStatementSyntax>()
            .Where(attempt => attempt.Block.Contains(open.Syntax))
            .SelectMany(attempt => attempt.Catches)
            .Where(clause => clause.Declaration is { } caught
                && open.Pair.Definitions.Exists(line => line.AcquiredOn == caught.Type.GetLastToken().ValueText))
            .Take(1).Select(clause => clause.Block);

    // The compiler cannot tell that the flag implies an assigned token.
    private static void InitializeToken(SourceEdit edit, Site open)
    {
        if (open.Variable is ILocalSymbol { Type.IsValueType: true } token
            && token.DeclaringSyntaxReferences[0].GetSyntax() is VariableDeclaratorSyntax { Initializer: null } declarator)
            edit.Insert(declarator.Span.End, " = default");
    }

    private static void Guard(SourceEdit edit, StatementSyntax close, string flag)
    {
        if (!edit.Layout.OwnLines(close, close))
        {
            edit.Insert(close.SpanStart, $"if ({flag}) ");
            return;
        }
        int start = edit.Layout.LineOf(close.SpanStart).Start;
        edit.InsertLines(start, [$"if ({flag})"], close.SpanStart, levels: -1);
        edit.Shift(TextSpan.FromBounds(start, close.Span.End), 1);
    }
}
