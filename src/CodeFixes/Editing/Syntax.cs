namespace GfpScopes.CodeFixes.Editing;

/// <summary>Questions about syntax that need no semantic model.</summary>
internal static class Syntax
{
    public static bool IsComment(SyntaxTrivia trivia) =>
        trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia;

    public static bool IsLayout(SyntaxTrivia trivia) => trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia;

    /// <summary>Whether a comment or directive starts within <paramref name="span"/> of the node.</summary>
    public static bool HasRemarks(SyntaxNode node, TextSpan span) =>
        node.DescendantTrivia(span).Any(trivia => span.Contains(trivia.SpanStart) && !IsLayout(trivia));

    public static bool IsFunction(SyntaxNode node) => node is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax;

    /// <summary>The node and what runs as part of it, which leaves out the bodies of lambdas and local functions.</summary>
    public static IEnumerable<SyntaxNode> OwnNodes(SyntaxNode node) => node.DescendantNodesAndSelf(child => !IsFunction(child));

    public static bool Awaits(SyntaxNode node) =>
        OwnNodes(node).Any(child => child.ChildTokens().Any(token => token.IsKind(SyntaxKind.AwaitKeyword)));

    public static bool Yields(SyntaxNode node) => OwnNodes(node).Any(child => child.IsKind(SyntaxKind.YieldReturnStatement));

    /// <summary>The member around a node. All top-level statements are one member, the file.</summary>
    public static SyntaxNode MemberOf(SyntaxNode node) =>
        node.FirstAncestorOrSelf<MemberDeclarationSyntax>() is { } member and not GlobalStatementSyntax
            ? member
            : node.SyntaxTree.GetRoot();

    /// <summary>The innermost statement around a node within its own lambda or function.</summary>
    public static StatementSyntax? StatementOf(SyntaxNode node) =>
        node.AncestorsAndSelf().TakeWhile(ancestor => !IsFunction(ancestor)).OfType<StatementSyntax>().FirstOrDefault();

    public static SyntaxNode NodeAt(Location location) =>
        location.SourceTree!.GetRoot().FindNode(location.SourceSpan, getInnermostNodeForTie: true);

    public static StatementSyntax WithoutLabels(StatementSyntax statement)
    {
        while (statement is LabeledStatementSyntax labeled)
            statement = labeled.Statement;
        return statement;
    }

    public static StatementSyntax WithLabels(StatementSyntax statement)
    {
        while (statement.Parent is LabeledStatementSyntax labeled)
            statement = labeled;
        return statement;
    }

    public static ExpressionSyntax WithoutParentheses(ExpressionSyntax expression)
    {
        while (expression is ParenthesizedExpressionSyntax parenthesized)
            expression = parenthesized.Expression;
        return expression;
    }

    /// <summary>The operands of a chain of the given operators, from left to right, however it is parenthesized.</summary>
    public static IEnumerable<ExpressionSyntax> Operands(ExpressionSyntax chain, params SyntaxKind[] operators)
    {
        for (Stack<ExpressionSyntax> pending = new([chain]); pending.Count > 0;)
        {
            ExpressionSyntax next = pending.Pop();
            if (WithoutParentheses(next) is BinaryExpressionSyntax both && operators.Contains(both.Kind()))
            {
                pending.Push(both.Right);
                pending.Push(both.Left);
            }
            else
            {
                yield return next;
            }
        }
    }

    /// <summary>The lambda or local function around a node, or null in a member's own body.</summary>
    public static SyntaxNode? FunctionOf(SyntaxNode node) => node.Ancestors().FirstOrDefault(IsFunction);

    public static bool IsUsingDeclaration(StatementSyntax statement) =>
        WithoutLabels(statement) is LocalDeclarationStatementSyntax declaration && declaration.UsingKeyword.IsKind(SyntaxKind.UsingKeyword);

    public static bool IsLoop(SyntaxNode node) =>
        node is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax or CommonForEachStatementSyntax;

    public static SimpleNameSyntax? NameOf(InvocationExpressionSyntax call) => call.Expression switch
    {
        MemberAccessExpressionSyntax access => access.Name,
        MemberBindingExpressionSyntax binding => binding.Name,
        _ => call.Expression as SimpleNameSyntax,
    };

    /// <summary>The expression's text, safe to use as the left operand of <c>?:</c> or <c>|</c>, or after <c>!</c>.</summary>
    public static string AsOperand(ExpressionSyntax expression) =>
        expression is SimpleNameSyntax or MemberAccessExpressionSyntax or InvocationExpressionSyntax or ElementAccessExpressionSyntax
            or ParenthesizedExpressionSyntax
            ? expression.ToString()
            : $"({expression})";
}
