using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Small repairs for a pair that can use a finally clause that is there already.</summary>
internal static class ExistingFinally
{
    /// <summary>Deletes the closes that the finally repeats, where nothing runs between them and it.</summary>
    public static IEnumerable<Plan> DropRepeatedCloses(PairUse use)
    {
        if (use.IsMemalloc || use.Closes.Length < 2 || use.Closes.Any(use.IsMismatched) || use.Has(Fault.OpenOnException))
            yield break;
        Site last = use.Closes.Last();
        if (PairUse.OwnStatement(last)!.Parent?.Parent is not FinallyClauseSyntax { Parent: TryStatementSyntax attempt })
            yield break;

        StatementSyntax[] repeated = [.. use.Closes.Remove(last).Select(close => PairUse.OwnStatement(close)!)];
        Site[] followedByWork = new Extent(use, new HalfFlow(use), StatementRange.Of(attempt)).EarlyCloses();
        if (!repeated.All(attempt.Contains) || followedByWork.Any(close => close != last))
            yield break;

        var edit = new SourceEdit(attempt);
        Layout layout = edit.Layout;
        TextSpan[] lines =
        [
            .. repeated.Where(close => close.Parent is BlockSyntax { Statements.Count: > 1 }
                && layout.OwnLines(close, close))
                .Select(close => TextSpan.FromBounds(layout.StartWithComments(close), close.FullSpan.End)),
        ];
        Array.ForEach(lines, edit.Cut);
        Removal removal = use.NewRemoval();
        removal.Remove(repeated);
        new RemovalWriter(edit, removal).Write();
        yield return new Plan("Leave the close to the finally block", edit) { Settles = use.Halves, Drops = lines };
    }

    /// <summary>Moves a setting's write-back into the finally next to it, if that writes other settings back.</summary>
    public static IEnumerable<Plan> JoinOtherSettings(PairUse use)
    {
        if (use.Closes is not [var close] || !IsWriteBack(close, use) || use.IsMismatched(close)
            || HandOver.IsPossible(use))
        {
            yield break;
        }

        // The write-back is either the next statement after the try, or the last one in its block.
        StatementSyntax moved = PairUse.OwnStatement(close)!;
        var place = StatementRange.Of(moved);
        bool isInside = moved.Parent?.Parent is TryStatementSyntax && place.FirstIndex > 0
            && place.LastIndex == place.Siblings.Count - 1;
        SyntaxNode? neighbour = isInside ? moved.Parent!.Parent : place.Siblings.ElementAtOrDefault(place.FirstIndex - 1);
        if (neighbour
            is not TryStatementSyntax { Catches.Count: 0, Finally.Block.Statements: [var first, ..] others } attempt
            || !others.All(
                other => use.Facts.Sites.Any(site => PairUse.OwnStatement(site) == other && IsWriteBack(site, use)))
            || !FinallyForm.IsSavedAbove(attempt, use)
            || attempt.ContainsDirectives || moved.ContainsDirectives)
        {
            yield break;
        }

        var edit = new SourceEdit(moved);
        var clause = new FinallyClause(moved);
        if (!clause.IsStableIn(use, StatementRange.Of(attempt)) || !edit.Layout.OwnLines(first, others.Last()))
            yield break;
        int line = isInside ? edit.Layout.StartWithComments(first) : others.Last().FullSpan.End;
        edit.InsertLines(line, clause.Cut(edit), first.SpanStart);
        yield return new Plan(FinallyForm.Title, edit) { Settles = use.Halves };
    }

    private static bool IsWriteBack(Site site, PairUse use) =>
        !site.IsOpen && site.Pair.Has(PairOptions.Value) && use.IsFrameworks(site);
}
