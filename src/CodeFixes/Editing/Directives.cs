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
        return !root.ContainsDirectives || positions.Select(position => BranchAt(root, position)).Distinct().Count() == 1;
    }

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

    private static int BranchAt(SyntaxNode root, int position)
    {
        Stack<int> open = new([-1]);
        for (DirectiveTriviaSyntax? directive = root.GetFirstDirective(); directive is not null && directive.SpanStart < position; directive = directive.GetNextDirective())
        {
            if (directive is ElifDirectiveTriviaSyntax or ElseDirectiveTriviaSyntax or EndIfDirectiveTriviaSyntax && open.Count > 1)
                open.Pop();
            if (directive is BranchingDirectiveTriviaSyntax)
                open.Push(directive.SpanStart);
        }
        return open.Peek();
    }
}
