using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>
/// A planner cannot judge code that <c>#if</c> leaves out. So it is asked again in each configuration that has
/// such code, and an edit stands only if it would have been proposed there too.
/// </summary>
internal static class Agreement
{
    /// <summary>Whether the other configuration has code, or a path, that the planner has not seen.</summary>
    public static bool IsNeeded(SyntaxNode ours, SyntaxNode theirs)
    {
        HashSet<TextSpan> seen = [.. ours.DescendantTokens().Select(token => token.Span)];
        HashSet<TextSpan> there = [.. theirs.DescendantTokens().Select(token => token.Span)];
        return !there.IsSubsetOf(seen)
            || ours.DescendantTokens().Any(token => IsJump(token) && !there.Contains(token.Span));
    }

    /// <param name="before">The other configuration.</param>
    /// <param name="after">The same with our edit.</param>
    /// <param name="plans">What the planner proposes there.</param>
    public static bool Holds(Configuration before, Configuration after, IEnumerable<Plan> plans)
    {
        string[] result = [.. Outline(after.Member)];
        return Outline(before.Member).SequenceEqual(result)
            || plans.Where(plan => plan.Edit.Anchor.SyntaxTree == before.Member.SyntaxTree)
                .Any(plan => Outline(before.With(plan.Edit.ToChanges()).Member).SequenceEqual(result));
    }

    private static bool IsJump(SyntaxToken token) =>
        token.Kind() is SyntaxKind.ReturnKeyword or SyntaxKind.ThrowKeyword or SyntaxKind.GotoKeyword
            or SyntaxKind.BreakKeyword or SyntaxKind.ContinueKeyword;

    // The code that runs. Where a local is declared, and how its type is spelled, may differ.
    private static IEnumerable<string> Outline(SyntaxNode member) =>
        member.DescendantTokens(node => !OnlyDeclares(node)).Select(token => token.Text);

    private static bool OnlyDeclares(SyntaxNode node) => node switch
    {
        LocalDeclarationStatementSyntax local =>
            local.Declaration.Variables.All(variable => variable.Initializer?.Value is null or DefaultExpressionSyntax),
        TypeSyntax => node.Parent is VariableDeclarationSyntax or DeclarationExpressionSyntax,
        _ => false,
    };
}
