using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Names the jump that skips a close, which tells a reader more than the exit that the path reaches later.</summary>
internal static class Jumps
{
    public static SyntaxNode? Past(Site open, Site[] closes, SyntaxNode? exit)
    {
        if (closes.Length == 0)
            return null;
        SyntaxNode last = closes.Select(close => close.Syntax).OrderBy(close => close.SpanStart).Last();
        if (exit is not null && exit.SpanStart < last.SpanStart)
            return null;
        return open.Syntax.Ancestors().FirstOrDefault(outer => outer.Span.Contains(last.Span))?.DescendantNodes().FirstOrDefault(node =>
            node.SpanStart > open.Syntax.SpanStart && node.SpanStart < last.SpanStart && Skips(node, open.Syntax, last)
            && !closes.Any(close =>
                close.Syntax.SpanStart < node.SpanStart
                    && node.Parent!.Span.Contains(close.Syntax.Span)
                    && close.Syntax.SpanStart > open.Syntax.SpanStart)
            && !node.Ancestors()
                .Any(outer => outer is TryStatementSyntax { Finally: { } cleanup } && closes.Any(close => cleanup.Span.Contains(close.Syntax.Span))));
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
