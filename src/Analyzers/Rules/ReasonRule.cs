using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP109: a NOFS or NOIO scope with no comment above it, beside it, first in it or on its method.</summary>
internal static class ReasonRule
{
    public static IEnumerable<Diagnostic> Report(Body body, BodyFacts facts)
    {
        Site[] opens = facts.Sites.Where(site => site.IsOpen).ToArray();
        for (int i = 0; i < opens.Length; i++)
        {
            Site scope = opens[i];
            if (!scope.Pair.IsReclaimScope || scope.Pair.IsSilent || scope.Is(SiteTraits.Helper) || IsExplained(scope.Syntax))
                continue;
            ImmutableDictionary<string, string?> properties = ImmutableDictionary<string, string?>.Empty;
            if (LockOf(scope, opens.ElementAtOrDefault(i + 1), body) is { } name)
                properties = properties.Add(DiagnosticProperties.Lock, name);
            yield return Diagnostic.Create(Descriptors.ScopeWithoutReason, scope.Syntax.GetLocation(), properties, scope.Pair.Name);
        }
    }

    private static bool IsExplained(SyntaxNode scope)
    {
        if (scope.Ancestors()
            .Any(node => node is BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax or AccessorDeclarationSyntax
                or LocalFunctionStatementSyntax && node.GetLeadingTrivia().Any(IsComment)))
            return true;
        SyntaxNode start = scope.FirstAncestorOrSelf<SyntaxNode>(node => node is StatementSyntax or MemberDeclarationSyntax) ?? scope;
        int end = FirstInside(start)?.SpanStart ?? start.FullSpan.End;
        SyntaxNode? inside = start is UsingStatementSyntax ? null : start.NextStatement();

        // A comment above the `if` or `using` that leads straight to the scope is above the scope.
        while (start.Parent is IfStatementSyntax or ElseClauseSyntax or UsingStatementSyntax or LockStatementSyntax or TryStatementSyntax
            || (start.Parent is BlockSyntax { Parent: StatementSyntax or ElseClauseSyntax } block && block.Statements[0] == start))
        {
            start = start.Parent;
        }

        return new[] { start, inside }.Any(node => node is not null && HasComment(node));

        bool HasComment(SyntaxNode node) => node.DescendantTrivia(TextSpan.FromBounds(node.FullSpan.Start, end))
            .Any(trivia => trivia.SpanStart < end && IsComment(trivia));
    }

    /// <summary>The first statement that the scope covers, looking into a block or a try.</summary>
    private static StatementSyntax? FirstInside(SyntaxNode start)
    {
        StatementSyntax? first = start is UsingStatementSyntax holder ? holder.Statement : start.NextStatement();
        while ((first is TryStatementSyntax attempt ? attempt.Block : (first as BlockSyntax)?.Statements.FirstOrDefault()) is { } inner)
            first = inner;
        return first;
    }

    private static bool IsComment(SyntaxTrivia trivia) => trivia.Kind()
        is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia or SyntaxKind.SingleLineDocumentationCommentTrivia
            or SyntaxKind.MultiLineDocumentationCommentTrivia;

    /// <summary>The lock that the scope starts by taking, or else the lock statement that it stands in.</summary>
    private static string? LockOf(Site scope, Site? next, Body body)
    {
        StatementSyntax? first = scope.Syntax.FirstAncestorOrSelf<StatementSyntax>() is { } start ? FirstInside(start) : null;
        if (first is LockStatementSyntax taken)
            return taken.Expression.ToString();
        bool StandsFirst(Site site) => first is not null && site.Syntax.FirstAncestorOrSelf<StatementSyntax>() == first;
        if (next is not null && next.Pair.Has(PairOptions.Lock) && StandsFirst(next))
            return CriticalSections.Of(next, body.Member).Name;
        return CriticalSections.StatementsAround(body, scope.Syntax).LastOrDefault()?.LockedValue.Syntax.ToString();
    }
}
