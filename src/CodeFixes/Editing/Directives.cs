using System.Text.RegularExpressions;

namespace GfpScopes.CodeFixes.Editing;

/// <summary>A fix sees one configuration of the file, and must hold in the others too.</summary>
internal static class Directives
{
    /// <summary>The directives that form one <c>#if</c> or <c>#region</c> with this trivia.</summary>
    public static IEnumerable<DirectiveTriviaSyntax> Related(SyntaxTrivia trivia) =>
        trivia.GetStructure() is DirectiveTriviaSyntax directive ? directive.GetRelatedDirectives() : [];

    /// <summary>Whether every configuration has either all of these positions or none.</summary>
    public static bool InOneBranch(SyntaxNode near, params int[] positions)
    {
        SyntaxNode root = near.SyntaxTree.GetRoot();
        return !root.ContainsDirectives || positions.Select(position => BranchesAt(root, position).Peek()).Distinct().Count() == 1;
    }

    /// <summary>Whether every configuration that has <paramref name="other"/> has <paramref name="node"/> too.</summary>
    public static bool Accompanies(SyntaxNode node, SyntaxNode other)
    {
        SyntaxNode root = node.SyntaxTree.GetRoot();
        return !root.ContainsDirectives || BranchesAt(root, other.SpanStart).Contains(BranchesAt(root, node.SpanStart).Peek());
    }

    /// <summary>Whether code that <c>#if</c> leaves out of the symbol's type or member may declare, set or call it.</summary>
    public static bool DisabledCodeNames(ISymbol symbol) =>
        (symbol is ILocalSymbol ? symbol : symbol.ContainingType)?.DeclaringSyntaxReferences.Select(reference =>
            Syntax.MemberOf(reference.GetSyntax()))
            .Any(owner => DisabledCodeMentions(owner, owner.Span, [symbol.Name])) == true;

    /// <summary>
    /// Whether <c>#if</c> leaves out code below the statement, in its own block and above <paramref name="limit"/>.
    /// That code can do anything.
    /// </summary>
    public static bool DisabledCodeFollows(StatementSyntax statement, int limit = int.MaxValue)
    {
        SyntaxNode list = Syntax.WithLabels(statement).Parent!;
        SyntaxToken next = (list is GlobalStatementSyntax ? StatementRange.Of(statement).ToEnd().Last : list).GetLastToken();
        int end = Math.Min(limit, list is BlockSyntax ? next.SpanStart : next.GetNextToken(includeZeroWidth: true).SpanStart);
        SyntaxNode root = statement.SyntaxTree.GetRoot();
        bool IsBelow(SyntaxTrivia trivia) => trivia.SpanStart >= statement.Span.End && trivia.SpanStart < end;
        return root.ContainsDirectives
            && statement.Span.End < end
            && root.DescendantTrivia(TextSpan.FromBounds(statement.Span.End, end))
                .Any(trivia => trivia.IsKind(SyntaxKind.DisabledTextTrivia) && IsBelow(trivia));
    }

    public static bool HasDisabledCode(SyntaxNode node) =>
        node.ContainsDirectives
        && node.DescendantTrivia()
            .Any(trivia => trivia.IsKind(SyntaxKind.DisabledTextTrivia) && node.Span.Contains(trivia.Span));

    /// <summary>Whether code that <c>#if</c> leaves out, within the span, has one of the words.</summary>
    public static bool DisabledCodeMentions(SyntaxNode near, TextSpan span, IEnumerable<string> words)
    {
        if (!near.SyntaxTree.GetRoot().ContainsDirectives)
            return false;
        string[] disabled = [.. near.SyntaxTree.GetRoot().DescendantTrivia(span)
            .Where(trivia => trivia.IsKind(SyntaxKind.DisabledTextTrivia) && span.OverlapsWith(trivia.Span))
            .Select(trivia => trivia.ToString())];
        return disabled.Length > 0 && words.Any(word => disabled.Any(code => Regex.IsMatch(code, $@"\b{Regex.Escape(word)}\b")));
    }

    private static Stack<int> BranchesAt(SyntaxNode root, int position)
    {
        Stack<int> open = new([-1]);
        for (DirectiveTriviaSyntax? directive = root.GetFirstDirective(); directive is not null
            && directive.SpanStart < position; directive = directive.GetNextDirective())
        {
            if (directive is ElifDirectiveTriviaSyntax or ElseDirectiveTriviaSyntax or EndIfDirectiveTriviaSyntax && open.Count > 1)
                open.Pop();
            if (directive is BranchingDirectiveTriviaSyntax)
                open.Push(directive.SpanStart);
        }
        return open;
    }
}
