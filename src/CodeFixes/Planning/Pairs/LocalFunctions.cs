using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Moves a local function that a new block would hide from its callers.</summary>
internal static class LocalFunctions
{
    public static IEnumerable<Plan> MoveBelowPair(PairUse use)
    {
        if (StatementRange.Around(use.Halves) is not { } range)
            yield break;
        foreach (LocalFunctionStatementSyntax function in range.Statements.OfType<LocalFunctionStatementSyntax>())
        {
            if (!IsCalledOutside(function, range, use.Model) || !CanMove(function, range))
                continue;

            var edit = new SourceEdit(function);
            Layout layout = edit.Layout;
            if (layout.OwnLines(function, function) && layout.EndsLine(range.Last))
            {
                var lines = TextSpan.FromBounds(layout.StartWithComments(function), function.FullSpan.End);
                edit.Cut(lines);
                edit.Insert(range.Last.FullSpan.End, function.SyntaxTree.GetText().ToString(lines));
            }
            else
            {
                edit.Cut(function.Span);
                edit.Insert(range.Last.Span.End, " " + function);
            }
            yield return use.Context.Prepare(edit);
            yield break;
        }
    }

    private static bool IsCalledOutside(LocalFunctionStatementSyntax function, StatementRange range, SemanticModel model) =>
        model.GetDeclaredSymbol(function) is { } symbol
        && Names.UsesOf(symbol, Syntax.MemberOf(function), model).Any(use => !range.Contains(use));

    private static bool CanMove(LocalFunctionStatementSyntax function, StatementRange range) =>
        !function.GetLeadingTrivia().Any(trivia => trivia.HasStructure)
        && Directives.InOneBranch(function, function.SpanStart, range.Last.Span.End);
}
