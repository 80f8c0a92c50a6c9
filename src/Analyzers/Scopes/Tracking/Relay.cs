using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Recognises the two ends of a relay: a fast path takes a lock and ends in <c>return SlowAsync(lockHeld: true)</c>,
/// and that method takes the lock only if told to, but always releases it.
/// </summary>
internal static class Relay
{
    /// <summary>Whether a flag parameter decides on the open, and some close is under no condition of its own.</summary>
    public static bool CanBeSkipped(SyntaxNode open, ISymbol member, IEnumerable<SyntaxNode> closes) => member is IMethodSymbol method
        && open.Ancestors().OfType<IfStatementSyntax>().Any(test => Mentions(test.Condition, method) && closes.Any(close => close.SpanStart >= test.Span.End && IsUnconditional(close, open)));

    /// <summary>Whether a call comes after an open, with no close between it and the method's end.</summary>
    public static bool IsLastStep(SyntaxNode call, SyntaxNode[] opens, SyntaxNode[] closes)
    {
        if (call.FirstAncestorOrSelf<StatementSyntax>() is not { } statement || !opens.Any(open => open.SpanStart < call.SpanStart)
            || call.Ancestors().OfType<TryStatementSyntax>().Any(attempt => attempt.Finally is { } cleanUp && closes.Any(cleanUp.Contains)))
        {
            return false;
        }

        SyntaxNode? exit = (statement.Parent as BlockSyntax)?.Statements.SkipWhile(each => each != statement).FirstOrDefault(each => each is ReturnStatementSyntax);
        return statement is ReturnStatementSyntax || !closes.Any(close => close.SpanStart > call.SpanStart && close.SpanStart < (exit?.SpanStart ?? int.MaxValue));
    }

    private static bool Mentions(SyntaxNode condition, IMethodSymbol method) => condition.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
        .Any(name => method.Parameters.Any(parameter => parameter.Type.SpecialType == SpecialType.System_Boolean && parameter.Name == name.Identifier.ValueText));

    private static bool IsUnconditional(SyntaxNode close, SyntaxNode open) => !close.Ancestors().Any(outer => outer is IfStatementSyntax or CatchClauseSyntax && !outer.Contains(open));
}
