using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Names the jump that skips a close, which tells a reader more than the exit that the path reaches later.</summary>
internal static class Jumps
{
    public static SyntaxNode? Past(Site open, Site[] closes, SyntaxNode? exit) =>
        Past(open.Syntax, Array.ConvertAll(closes, close => close.Syntax), exit);

    public static SyntaxNode? Past(SyntaxNode open, SyntaxNode[] closes, SyntaxNode? exit)
    {
        if (closes.Length == 0)
            return null;
        SyntaxNode last = closes.OrderBy(close => close.SpanStart).Last();
        if (exit is not null && exit.SpanStart < last.SpanStart)
            return null;
        SyntaxNode? around = open.Ancestors().FirstOrDefault(outer => outer.Span.Contains(last.Span));
        return around?.DescendantNodes().FirstOrDefault(node =>
            IsBetweenOpenAnd(last, node)
            && Skips(node, open, last)
            && !FollowsClose(node)
            && !node.Ancestors().Any(ClosesInFinally));

        bool IsBetweenOpenAnd(SyntaxNode end, SyntaxNode node) =>
            node.SpanStart > open.SpanStart && node.SpanStart < end.SpanStart;

        bool FollowsClose(SyntaxNode jump) =>
            closes.Any(close => IsBetweenOpenAnd(jump, close) && jump.Parent!.Span.Contains(close.Span));

        bool ClosesInFinally(SyntaxNode outer) => outer is TryStatementSyntax { Finally: { } cleanup }
            && closes.Any(close => cleanup.Span.Contains(close.Span));
    }

    public static bool Skips(SyntaxNode jump, SyntaxNode open, SyntaxNode close) => jump switch
    {
        BreakStatementSyntax or ContinueStatementSyntax => jump.Ancestors().FirstOrDefault(outer =>
            outer is CommonForEachStatementSyntax or ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax
            || (outer is SwitchStatementSyntax && jump is BreakStatementSyntax))?.Span.Contains(close.Span) == true,
        GotoStatementSyntax { Expression: IdentifierNameSyntax target } =>
            jump.Ancestors().SelectMany(outer => outer.ChildNodes()).OfType<LabeledStatementSyntax>()
            .FirstOrDefault(label => label.Identifier.ValueText == target.Identifier.ValueText) is { } label
                && (label.SpanStart > close.SpanStart || label.SpanStart < open.SpanStart),
        _ => false,
    };
}
