using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>What a finally clause would hold to close a pair.</summary>
/// <param name="Moved">The author's statement that goes there with its comments, or null if there is none.</param>
/// <param name="Guard">A condition to put around it.</param>
internal sealed record FinallyClause(StatementSyntax? Moved, string? Guard = null)
{
    /// <summary>The close to write where the author has none.</summary>
    public string? Written { get; init; }

    /// <summary>Whether it closes however the block is left, with no test.</summary>
    public bool IsUnconditional => Guard is null && Moved is not IfStatementSyntax;

    /// <summary>The author's close with no condition, if all the right ones say the same.</summary>
    public static FinallyClause? Plain(PairUse use) =>
        use.Closes.Any(use.IsMismatched) || Alike([.. use.Closes.Select(close => PairUse.OwnStatement(close)!)]) is not { } close
            ? null
            : new FinallyClause(close);

    /// <summary>
    /// The author's close with the tests around it, if every close has the same ones.
    /// Paths that closed before then close as before.
    /// </summary>
    public static FinallyClause? Guarded(PairUse use)
    {
        Removal removal = use.NewRemoval();
        removal.Remove(use.Closes.Select(close => PairUse.OwnStatement(close)!));
        StatementSyntax[] units = [.. use.Closes.Select(close => close.Syntax.Ancestors().OfType<StatementSyntax>().Last(statement =>
            statement is IfStatementSyntax or ExpressionStatementSyntax && removal.IsGone(statement))).Distinct()];
        return Alike(units) is IfStatementSyntax unit && !unit.ContainsDirectives ? new FinallyClause(unit) : null;
    }

    /// <summary>Whether the close, where it moves to, still names what it named where it stood.</summary>
    public bool IsStableIn(PairUse use, StatementRange range)
    {
        return Moved is null || !Moved.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Where(IsReadByClose)
            .Select(name => use.Model.GetSymbolInfo(name).Symbol)
            .Where(symbol => symbol is ILocalSymbol or IParameterSymbol or IFieldSymbol)
            .Any(symbol => IsDeclaredInRange(symbol!) || IsChangedInRange(symbol!));

        bool IsReadByClose(IdentifierNameSyntax name) =>
            use.Closes.Any(close => close.Syntax.Contains(name))
            && !(Names.IsWrite(name) && use.Pair.Has(PairOptions.Value));

        bool IsDeclaredInRange(ISymbol symbol) =>
            symbol is ILocalSymbol && range.Span.Contains(symbol.Locations[0].SourceSpan);

        bool IsChangedInRange(ISymbol symbol) => range.Statements
            .SelectMany(statement => Names.UsesOf(symbol, statement, use.Model))
            .Any(name => Names.IsWrite(name) && !IsPartOfOpen(name));

        bool IsPartOfOpen(IdentifierNameSyntax name) =>
            use.Opens.Any(open => Syntax.StatementOf(open.Syntax)!.Contains(name) || IsTestedSave(name, open));
    }

    // In "if (saved != null) Setting = saved", the test tells whether the save has run.
    private bool IsTestedSave(IdentifierNameSyntax write, Site open) =>
        Syntax.StatementOf(write)?.Span.Contains(open.SavedAt) == true && Moved is IfStatementSyntax guard
        && guard.Condition.DescendantTokens().Any(token => token.ValueText == write.Identifier.ValueText);

    /// <summary>Takes the statement from where it is, and gives the lines of the clause.</summary>
    public string[] Cut(SourceEdit edit)
    {
        Layout layout = edit.Layout;
        string[] comments = [];
        string[] lines = [Written!];
        if (Moved is not null)
        {
            bool ownLines = layout.OwnLines(Moved, Moved);
            int start = ownLines ? layout.StartWithComments(Moved) : Moved.SpanStart;
            int end = ownLines ? Moved.FullSpan.End : Moved.Span.End;
            comments = start < layout.LineOf(Moved.SpanStart).Start
                ? layout.LinesOf(TextSpan.FromBounds(start, layout.LineOf(Moved.SpanStart).Start))
                : [];
            lines = layout.LinesOf(TextSpan.FromBounds(Moved.SpanStart, end));
            edit.Cut(TextSpan.FromBounds(start, end));
        }
        return Guard is null ? [.. comments, .. lines] : [.. comments, $"if ({Guard})", .. layout.Indented(lines)];
    }

    private static StatementSyntax? Alike(StatementSyntax[] statements) =>
        statements.LastOrDefault() is { } last && statements.All(other => SyntaxFactory.AreEquivalent(other, last, topLevel: false))
        && !last.DescendantTokens().Any(token => token.Text.Contains("\n"))
            ? last
            : null;
}
