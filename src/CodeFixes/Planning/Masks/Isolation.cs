using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Parts an allocation from the other calls in its statement, one local at a time and in the order in which they run,
/// so that a scope can cover it alone.
/// </summary>
internal static class Isolation
{
    /// <param name="context">The finding.</param>
    /// <param name="statement">The statement that has it.</param>
    /// <param name="isHarmed">Whether a scope may harm an expression.</param>
    /// <returns>The next step, or null if the allocation runs under a condition or is alone already.</returns>
    public static SourceEdit? NextStep(FixContext context, StatementSyntax statement, Func<SyntaxNode, bool> isHarmed)
    {
        if (context.Node.FirstAncestorOrSelf<ArgumentSyntax>()?.Parent?.Parent is not ExpressionSyntax call)
            return null;

        // What the allocation is called with goes first, and then the allocation itself.
        ExpressionSyntax? harmed =
            OperandsOf(call)?.FirstOrDefault(operand => !operand.Contains(context.Node) && isHarmed(operand));
        ExpressionSyntax moved = harmed ?? Awaited(call);
        if (RunBefore(moved, statement) is not { } earlier || (harmed is null && IsAllOf(statement, moved)))
            return null;
        if (StatementRange.Of(statement).IsEmbedded)
            return Blocks.AddBraces(statement);

        ExpressionSyntax? overtaken = earlier.FirstOrDefault(operand => !CanWaitFor(moved, operand, context));
        string name = Names.Unused((overtaken ?? harmed) is null ? "allocated" : "operand", statement);
        return Heads.IntoLocal(statement, overtaken ?? moved, "var", name);
    }

    private static ExpressionSyntax Awaited(ExpressionSyntax call) =>
        call.Parent is MemberAccessExpressionSyntax { Name.Identifier.Text: "ConfigureAwait" } configured
            ? configured.Parent?.Parent as AwaitExpressionSyntax ?? call
            : call.Parent as AwaitExpressionSyntax ?? call;

    private static bool IsAllOf(StatementSyntax statement, ExpressionSyntax expression) =>
        expression.Parent == statement || expression.Parent is EqualsValueClauseSyntax;

    /// <returns>The operands that run first, or null unless the statement always evaluates the expression once.</returns>
    private static List<ExpressionSyntax>? RunBefore(ExpressionSyntax expression, StatementSyntax statement)
    {
        List<ExpressionSyntax> earlier = [];
        while (expression.Ancestors().TakeWhile(node => node != statement).OfType<ExpressionSyntax>()
            .FirstOrDefault() is { } outer)
        {
            if (OperandsOf(outer) is not { } operands || !operands.Exists(operand => operand.Contains(expression)))
                return null;
            earlier.InsertRange(0, operands.TakeWhile(operand => operand.Span.End <= expression.SpanStart));
            expression = outer;
        }

        bool isRepeated = statement is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax;
        SyntaxNode? firstVariable = statement.ChildNodes().OfType<VariableDeclarationSyntax>().FirstOrDefault()?.Variables[0];
        bool runsFirst = expression.Parent == statement || (firstVariable is not null && expression.Parent?.Parent == firstVariable);
        return runsFirst && !isRepeated ? earlier : null;
    }

    // Those that always run, in their order. Null for syntax that is not known to work that way.
    private static List<ExpressionSyntax>? OperandsOf(ExpressionSyntax expression) => expression switch
    {
        InvocationExpressionSyntax call =>
            [(call.Expression as MemberAccessExpressionSyntax)?.Expression ?? call.Expression,
                .. ValuesOf(call.ArgumentList.Arguments)],
        BaseObjectCreationExpressionSyntax creation => [.. ValuesOf(creation.ArgumentList?.Arguments ?? default)],
        ElementAccessExpressionSyntax element => [element.Expression, .. ValuesOf(element.ArgumentList.Arguments)],
        TupleExpressionSyntax tuple => [.. ValuesOf(tuple.Arguments)],
        AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression } write =>
            [.. PartsOfTarget(write.Left), write.Right],
        BinaryExpressionSyntax { OperatorToken.Text: "&&" or "||" or "??" or "is" or "as" } binary => [binary.Left],
        BinaryExpressionSyntax binary => [binary.Left, binary.Right],
        ConditionalExpressionSyntax choice => [choice.Condition],
        ConditionalAccessExpressionSyntax access => [access.Expression],
        MemberAccessExpressionSyntax access => [access.Expression],
        IsPatternExpressionSyntax test => [test.Expression],
        CastExpressionSyntax cast => [cast.Expression],
        ParenthesizedExpressionSyntax or AwaitExpressionSyntax or PrefixUnaryExpressionSyntax
            or PostfixUnaryExpressionSyntax =>
            [.. expression.ChildNodes().OfType<ExpressionSyntax>()],
        _ => null,
    };

    private static IEnumerable<ExpressionSyntax> ValuesOf(SeparatedSyntaxList<ArgumentSyntax> arguments) =>
        arguments.SelectMany(
            argument => argument.RefKindKeyword.RawKind == 0 ? [argument.Expression] : PartsOfTarget(argument.Expression));

    // A variable that is written is not read first, but what leads to it is.
    private static IEnumerable<ExpressionSyntax> PartsOfTarget(ExpressionSyntax target) => target switch
    {
        IdentifierNameSyntax or DeclarationExpressionSyntax => [],
        MemberAccessExpressionSyntax access => [access.Expression],
        ElementAccessExpressionSyntax element =>
            [element.Expression, .. element.ArgumentList.Arguments.Select(index => index.Expression)],
        _ => [target],
    };

    // Whether the operand gives the same if it is evaluated after the moved expression.
    private static bool CanWaitFor(ExpressionSyntax moved, ExpressionSyntax operand, FixContext context)
    {
        SemanticModel model = context.Model;
        ISymbol? named = model.GetSymbolInfo(operand).Symbol;
        bool isNoValue = named is INamespaceOrTypeSymbol || (operand is NameSyntax && named is IMethodSymbol);
        if (isNoValue || operand is AnonymousFunctionExpressionSyntax)
            return true;
        if (!Removal.OnlyReads(operand, model))
            return false;

        // A struct that a method is called on is used in place, and a local would copy it.
        if (operand.Parent is MemberAccessExpressionSyntax && model.GetTypeInfo(operand).Type is { IsReferenceType: false })
            return true;
        return !operand.DescendantNodesAndSelf().OfType<ElementAccessExpressionSyntax>().Any()
            && operand.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
                .All(name => KeepsItsValue(name, moved, context));
    }

    // An allocation runs shrinkers, which can replace what a field holds.
    private static bool KeepsItsValue(IdentifierNameSyntax name, ExpressionSyntax moved, FixContext context) =>
        context.Model.GetSymbolInfo(name).Symbol switch
        {
            IFieldSymbol { IsReadOnly: true } or IFieldSymbol { IsConst: true } => true,
            (IFieldSymbol or IPropertySymbol) and var member => IsSetOnlyAtBirth(member, context),
            (ILocalSymbol or IParameterSymbol) and var variable =>
                !Names.UsesOf(variable, Captures.IsShared(variable, name) ? Syntax.MemberOf(name) : moved, context.Model)
                    .Any(Names.IsWrite),
            _ => true,
        };

    private static bool IsSetOnlyAtBirth(ISymbol member, FixContext context) =>
        Declarations.Of(member.ContainingType, context.Model.Compilation).ToList() is [_, ..] parts
        && parts.SelectMany(part => Names.UsesOf(member, part, context.ModelOf(part.SyntaxTree)))
            .All(use => !Names.IsWrite(use) || Syntax.MemberOf(use) is ConstructorDeclarationSyntax);
}
