using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>The statements from the taking of a lock, or the start of a transaction, to its release.</summary>
internal static class CriticalSection
{
    public static StatementRange? Of(FixContext context, SyntaxNode taken)
    {
        if (Syntax.StatementOf(taken) is not { } statement)
            return null;
        if (statement is LockStatementSyntax or UsingStatementSyntax)
            return StatementRange.Of(statement);
        if (Syntax.IsUsingDeclaration(statement))
            return StatementRange.Of(statement).ToEnd();

        SyntaxNode[] halves = [.. HalvesWith(taken, context.FactsAt(taken))];
        SyntaxNode[] ends = halves.Length > 1 ? halves : [.. UsesOfTransaction(taken, statement, context.ModelOf(taken.SyntaxTree))];
        StatementRange? section = StatementRange.Around([taken, .. ends]);
        if (section is null)
            return null;

        // Where no release is in sight, the lock is held for the rest of the body.
        bool isInSameFunction = context.Node.SyntaxTree == taken.SyntaxTree && StatementRange.Around([taken, context.Node]) is not null;
        section = isInSameFunction ? StatementRange.Around([taken, context.Node, .. ends]) ?? section : section;
        return ends.Length == 0 ? section.ToEnd() : section;
    }

    // Every open that shares a close with this one, as the fast and the slow way to one lock do.
    private static IEnumerable<SyntaxNode> HalvesWith(SyntaxNode taken, BodyFacts? facts)
    {
        HashSet<Site> closes =
            [.. facts?.Matches.Where(match => match.Open.Syntax.Span.IntersectsWith(taken.Span)).Select(match => match.Close) ?? []];
        return (facts?.Matches ?? ImmutableArray<(Site Open, Site Close)>.Empty)
            .Where(match => closes.Contains(match.Close))
            .SelectMany(match => (Site[])[match.Open, match.Close])
            .Where(site => Syntax.FunctionOf(site.Syntax) == Syntax.FunctionOf(taken)).Select(site => site.Syntax).Distinct();
    }

    private static IEnumerable<SyntaxNode> UsesOfTransaction(SyntaxNode taken, StatementSyntax statement, SemanticModel model)
    {
        ISymbol? variable = statement switch
        {
            LocalDeclarationStatementSyntax when taken.FirstAncestorOrSelf<VariableDeclaratorSyntax>() is { } declarator =>
                model.GetDeclaredSymbol(declarator),
            ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment } => model.GetSymbolInfo(assignment.Left).Symbol,
            _ => null,
        };
        return variable is null
            ? []
            : Names.UsesOf(variable, Syntax.MemberOf(taken), model)
                .Where(use => use.SpanStart > taken.Span.End && use.Parent is MemberAccessExpressionSyntax or UsingStatementSyntax)
            .Select(use => use.Parent!);
    }
}
