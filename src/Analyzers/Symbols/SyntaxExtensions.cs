using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

internal static class SyntaxExtensions
{
    /// <summary>
    /// The next statement in the same list.
    /// It is found by position, as scanning for each statement of a long block is quadratic.
    /// </summary>
    public static StatementSyntax? NextStatement(this SyntaxNode statement)
    {
        SyntaxNode item = statement.Parent is GlobalStatementSyntax global ? global : statement;
        if (item.Parent is not { } list
            || list is not (BlockSyntax or SwitchSectionSyntax or CompilationUnitSyntax)
            || item.FullSpan.End >= list.FullSpan.End)
            return null;
        SyntaxNode? next = list.ChildThatContainsPosition(item.FullSpan.End).AsNode();
        return next as StatementSyntax ?? (next as GlobalStatementSyntax)?.Statement;
    }

    public static StatementSyntax? PreviousStatement(this SyntaxNode statement) =>
        statement.Parent is BlockSyntax or SwitchSectionSyntax
            ? statement.Parent.ChildThatContainsPosition(statement.FullSpan.Start - 1).AsNode() as StatementSyntax
            : null;

    /// <summary>The <c>a.b</c> or <c>?.b</c> that ends in a name, or the name itself.</summary>
    public static SyntaxNode Qualified(this SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access,
        QualifiedNameSyntax qualified when qualified.Right == name => qualified,
        MemberBindingExpressionSyntax binding => binding,
        _ => name,
    };

    /// <summary>The assignment, plain or compound, whose target ends in a name.</summary>
    public static AssignmentExpressionSyntax? Assignment(this SimpleNameSyntax name) =>
        name.Qualified() is { Parent: AssignmentExpressionSyntax write } target && write.Left == target ? write : null;

    /// <summary>The <c>b</c> of <c>a.b</c>, of <c>?.b</c> and of <c>b</c>.</summary>
    public static SimpleNameSyntax? LastName(this SyntaxNode? expression) => expression switch
    {
        SimpleNameSyntax name => name,
        MemberAccessExpressionSyntax access => access.Name,
        MemberBindingExpressionSyntax binding => binding.Name,
        _ => null,
    };

    /// <summary>The <c>B</c> of the types <c>A.B&lt;C&gt;</c> and <c>B?</c>.</summary>
    public static string? SimpleName(this ExpressionSyntax? type) => ((type as NullableTypeSyntax)?.ElementType ?? type) switch
    {
        SimpleNameSyntax name => name.Identifier.ValueText,
        QualifiedNameSyntax qualified => qualified.Right.Identifier.ValueText,
        var other => (other as AliasQualifiedNameSyntax)?.Name.Identifier.ValueText,
    };

    /// <summary>The token whose text has a position of the same file. None if that is in trivia.</summary>
    public static SyntaxToken TokenStartingAt(this SyntaxNode near, int position)
    {
        while (!near.FullSpan.Contains(position) && near.Parent is { } outer)
            near = outer;
        SyntaxToken token = near.FindToken(position);
        return token.Span.Contains(position) ? token : default;
    }

    /// <summary>The method, constructor or accessor that has a node. Null for none.</summary>
    public static SyntaxNode? CodeAround(this SyntaxNode node)
    {
        SyntaxNode? outer = node.Parent;
        while (outer?.HasCode() == false)
            outer = outer.Parent;
        return outer;
    }

    /// <summary>Whether it declares a method, a constructor or an accessor, or is the expression body of a property.</summary>
    public static bool HasCode(this SyntaxNode node) =>
        node is BaseMethodDeclarationSyntax
            or AccessorDeclarationSyntax
            or ArrowExpressionClauseSyntax { Parent: BasePropertyDeclarationSyntax };

    /// <summary>Whether it stands below a <c>#line hidden</c>.</summary>
    public static bool IsHidden(this Location place) =>
        place.SourceTree is { } tree && tree.HasHiddenRegions() && tree.GetLineVisibility(place.SourceSpan.Start) == LineVisibility.Hidden;

    /// <summary>Whether one of some sorted positions lies in the span.</summary>
    public static bool HoldsAny(this TextSpan span, int[] positions)
    {
        int found = Array.BinarySearch(positions, span.Start);
        return found >= 0 || (~found < positions.Length && positions[~found] < span.End);
    }
}
