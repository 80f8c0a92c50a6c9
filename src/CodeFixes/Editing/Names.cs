namespace GfpScopes.CodeFixes.Editing;

/// <summary>Spells new names, and finds the uses of existing ones.</summary>
internal static class Names
{
    private static readonly SymbolDisplayFormat s_typeFormat = SymbolDisplayFormat.MinimallyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    /// <summary>A name for a local that the member does not use for anything, in any configuration.</summary>
    public static string Unused(string wanted, SyntaxNode near)
    {
        SyntaxNode member = Syntax.MemberOf(near);
        HashSet<string> taken =
            [.. member.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText)];
        string name = wanted;
        for (int number = 2; taken.Contains(name) || Directives.DisabledCodeMentions(member, member.Span, [name]); number++)
            name = wanted + number;
        return name;
    }

    /// <summary>
    /// The type's shortest name here.
    /// It is qualified where a using directive is missing, as adding one could rebind other code.
    /// </summary>
    public static string Of(ITypeSymbol type, SemanticModel model, SyntaxNode near) =>
        type.ToMinimalDisplayString(model, near.SpanStart, s_typeFormat);

    /// <summary>The variable's name as source text.</summary>
    public static string Of(ISymbol variable) =>
        SyntaxFacts.GetKeywordKind(variable.Name) == SyntaxKind.None ? variable.Name : "@" + variable.Name;

    public static IEnumerable<IdentifierNameSyntax> UsesOf(ISymbol symbol, SyntaxNode within, SemanticModel model) =>
        within.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Where(name =>
            name.Identifier.ValueText == symbol.Name
                && SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(name).Symbol?.OriginalDefinition, symbol.OriginalDefinition));

    public static bool IsWrite(ExpressionSyntax use)
    {
        SyntaxNode target = use;
        while (target.Parent is ParenthesizedExpressionSyntax or TupleExpressionSyntax or ArgumentSyntax { Parent: TupleExpressionSyntax }
            || (target.Parent is MemberAccessExpressionSyntax access && access.Name == target))
        {
            target = target.Parent;
        }
        return target.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == target,
            ArgumentSyntax argument => argument.RefKindKeyword.Kind() is SyntaxKind.RefKeyword or SyntaxKind.OutKeyword,
            { } parent => parent.Kind() is SyntaxKind.RefExpression or SyntaxKind.AddressOfExpression
                or SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression or SyntaxKind.PostIncrementExpression
                    or SyntaxKind.PostDecrementExpression,
            _ => false,
        };
    }

    /// <summary>
    /// Whether the expression has one value throughout its member:
    /// it reads only constants, and locals and parameters that nothing assigns.
    /// </summary>
    public static bool IsInvariant(ExpressionSyntax expression, SemanticModel model) =>
        Footprints.Of(expression, model) == Footprint.Local && !Syntax.HasRemarks(expression, expression.Span)
        && !expression.DescendantNodes().OfType<VariableDesignationSyntax>().Any()
        && expression.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Select(name => model.GetSymbolInfo(name).Symbol)
            .Where(symbol => symbol is ILocalSymbol or IParameterSymbol)
            .All(variable => variable is not IParameterSymbol { RefKind: not RefKind.None }
                && !UsesOf(variable!, Syntax.MemberOf(expression), model).Any(IsWrite));

    /// <summary>The declarators, designations and local functions whose scope is the statement's own list.</summary>
    public static IEnumerable<SyntaxNode> DeclaredBy(StatementSyntax statement)
    {
        statement = Syntax.WithoutLabels(statement);
        return statement is LocalFunctionStatementSyntax ? [statement]
            : Syntax.IsLoop(statement) || statement is UsingStatementSyntax or FixedStatementSyntax ? []
            : statement.DescendantNodes(node =>
                node == statement || !(node is StatementSyntax or SwitchSectionSyntax or CatchClauseSyntax || Syntax.IsFunction(node)))
                .Where(node => node is VariableDeclaratorSyntax or SingleVariableDesignationSyntax);
    }
}
