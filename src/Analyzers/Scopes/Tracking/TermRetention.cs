using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Decides how long a condition on shared state is trusted. One that guards a half is taken to hold still, as its author
/// took it to. Any other may change at each call, and one that is tested again under a lock is expected to have changed.
/// </summary>
internal static class TermRetention
{
    public static void Decide(PathGraph graph, List<Site> sites)
    {
        int[] opens = Starts(true), closes = Starts(false);
        IEnumerable<Node> testsOfOthers =
            graph.Nodes.Where(node => node is { Kind: NodeKind.Test, Term.Stability: not Stability.Own });
        foreach (IGrouping<Term, Node> nodes in testsOfOthers.GroupBy(node => node.Term!))
        {
            SyntaxNode[] tests = nodes.Select(node => node.Syntax!).Distinct().ToArray();
            (TextSpan Span, bool IsCopy)[] guarded = Array.ConvertAll(tests, Guarded);
            int first = tests.Min(test => test.SpanStart), last = tests.Max(test => test.SpanStart);
            bool guardsOpen = guarded.Any(each => (each.IsCopy || Holds(each.Span, opens)) && last >= each.Span.End)
                || tests.Select(RestOfExpression)
                    .Any(rest => Holds(rest, opens) && guarded.Any(later => later.Span.Start >= rest.End && Holds(later.Span, closes)));
            bool guardsClose = guarded.Any(each => Holds(each.Span, closes));
            bool precedesOpen = opens.Length > 0 && first < opens[0];
            nodes.Key.Retention = nodes.Key.Stability switch
            {
                Stability.Call => guardsOpen && guardsClose ? Retention.Always : Retention.Never,
                _ when guardsOpen => Retention.Always,
                _ when guardsClose => !precedesOpen || tests.Length == 1 ? Retention.Always : Retention.UntilOpen,
                _ => Retention.UntilCall,
            };
            foreach (Node node in nodes)
                node.Polls = IsInRetryLoop(node.Syntax!, tests, opens, closes);
        }

        int[] Starts(bool isOpen) => sites.Where(site => site.IsOpen == isOpen).Select(site => site.Syntax.SpanStart).ToArray();
    }

    /// <summary>Whether a loop that only tries to open has this one test of a condition: it waits for other code to change that.</summary>
    private static bool IsInRetryLoop(SyntaxNode test, SyntaxNode[] tests, int[] opens, int[] closes)
    {
        SyntaxNode? loop = test.Ancestors().FirstOrDefault(node => node is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax);
        if (loop is null || !Holds(loop.Span, opens) || Holds(loop.Span, closes))
            return false;
        TextSpan guarded = Guarded(test).Item1;
        return tests.Count(loop.Contains) == 1 && (guarded == loop.Span || !Holds(guarded, opens));
    }

    /// <summary>The code that a test decides on, and whether the test is only kept in a variable for later.</summary>
    private static (TextSpan, bool) Guarded(SyntaxNode test)
    {
        SyntaxNode holder = test.AncestorsAndSelf()
            .FirstOrDefault(node => node is StatementSyntax or ArrowExpressionClauseSyntax or CatchClauseSyntax) ?? test;
        bool isCopy = holder is LocalDeclarationStatementSyntax
            or ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax };
        return (holder.Span, isCopy);
    }

    /// <summary>What <c>?.</c>, <c>||</c> or <c>&amp;&amp;</c> may skip after a test.</summary>
    private static TextSpan RestOfExpression(SyntaxNode test)
    {
        SyntaxNode whole = test.Ancestors().TakeWhile(node => node is ExpressionSyntax).DefaultIfEmpty(test).Last();
        return TextSpan.FromBounds(test.Span.End, whole.Span.End);
    }

    private static bool Holds(TextSpan span, int[] halves) => span.HoldsAny(halves);
}
