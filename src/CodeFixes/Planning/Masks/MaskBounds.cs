using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>The most that an allocation can be allowed where it stands, as the bits of a <c>Gfp</c>.</summary>
/// <param name="context">The finding.</param>
/// <param name="start">The member that the search began in. Elsewhere, a parameter has been judged where it was passed.</param>
internal sealed class MaskBounds(FixContext context, SyntaxNode start)
{
    public const int Kernel = 7;

    private const int Reclaim = 1;
    private const int Io = 2;
    private const int MostSteps = 100;

    private int _steps;

    public static int AllowedIn(string kind) => kind == RuntimeApi.NoIo ? Reclaim : Reclaim | Io;

    /// <summary>Whether a scope of this kind would take something from the mask.</summary>
    public static bool IsWiderThan(string kind, int mask) =>
        (mask & (Reclaim | Io)) == (Reclaim | Io) && (mask & ~AllowedIn(kind) & Kernel) != 0;

    /// <summary>What the scopes that are written around a node allow.</summary>
    public int AllowedAt(SyntaxNode node) =>
        node.AncestorsAndSelf().TakeWhile(ancestor => !Syntax.IsFunction(ancestor)).OfType<StatementSyntax>()
            .SelectMany(OpensAround)
            .SelectMany(open => open.DescendantNodesAndSelf().OfType<InvocationExpressionSyntax>())
            .Select(call => context.ModelOf(call.SyntaxTree).GetSymbolInfo(call).Symbol)
            .Where(method => RuntimeApi.IsType(method?.ContainingType, "Memalloc") && method!.Name != "Apply")
            .Select(method => method!.Name.Contains(RuntimeApi.NoIo) ? RuntimeApi.NoIo : RuntimeApi.NoFs)
            .Aggregate(Kernel, (bits, kind) => bits & AllowedIn(kind));

    /// <returns>Null if the code does not tell.</returns>
    public int? Of(IOperation mask)
    {
        _steps = 0;
        return BitsOf(mask);
    }

    private static IEnumerable<SyntaxNode> OpensAround(StatementSyntax statement)
    {
        var place = StatementRange.Of(statement);
        IEnumerable<SyntaxNode?> opens = place.Siblings.Take(place.FirstIndex).Where(Syntax.IsUsingDeclaration);
        if (statement is TryStatementSyntax)
            opens = opens.Append(place.Siblings.ElementAtOrDefault(place.FirstIndex - 1) as LocalDeclarationStatementSyntax);
        if (statement is UsingStatementSyntax block)
            opens = opens.Append((SyntaxNode?)block.Declaration ?? block.Expression);
        return opens.OfType<SyntaxNode>();
    }

    private int? BitsOf(IOperation? mask) => ++_steps > MostSteps ? null : mask switch
    {
        { ConstantValue: { HasValue: true, Value: int bits } } => bits,
        IConversionOperation conversion => BitsOf(conversion.Operand),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.And } both =>
            (BitsOf(both.LeftOperand) ?? Kernel) & (BitsOf(both.RightOperand) ?? Kernel),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Or } either => AnyOf([either.LeftOperand, either.RightOperand]),
        IConditionalOperation choice => AnyOf([choice.WhenTrue, choice.WhenFalse]),
        ISwitchExpressionOperation table => AnyOf(table.Arms.Select(arm => arm.Value)),
        IInvocationOperation { Arguments: [var applied] } call
            when RuntimeApi.IsType(call.TargetMethod.ContainingType, "Memalloc") =>
            BitsOf(applied.Value),
        IParameterReferenceOperation when Syntax.MemberOf(mask.Syntax) != start || IsInLocalFunction(mask) => 0,
        ILocalReferenceOperation use => AnyOf(ValuesOf(use.Local, Syntax.MemberOf(use.Syntax))),
        IFieldReferenceOperation { Field: { IsStatic: true, IsReadOnly: true } field } =>
            AnyOf(ValuesOf(field, within: null)),
        _ => null,
    };

    private static bool IsInLocalFunction(IOperation use) =>
        use is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.LocalFunction } };

    private int? AnyOf(IEnumerable<IOperation?> masks) =>
        masks.DefaultIfEmpty().Aggregate((int?)0, (bits, mask) => bits | BitsOf(mask));

    // Each value that the variable is given, or null for a write of another kind.
    private IEnumerable<IOperation?> ValuesOf(ISymbol variable, SyntaxNode? within)
    {
        IEnumerable<ExpressionSyntax?> values = Declarations.Of(variable, context.Model.Compilation)
            .Select(declaration => (declaration as VariableDeclaratorSyntax)?.Initializer?.Value)
            .Where(value => value is not null);
        if (within is not null)
        {
            values = values.Concat(Names.UsesOf(variable, within, context.ModelOf(within.SyntaxTree)).Where(Names.IsWrite)
                .Select(use => use.Parent is AssignmentExpressionSyntax { OperatorToken.Text: "=" } write ? write.Right : null));
        }
        return values.Select(value =>
            value is null ? null : context.ModelOf(value.SyntaxTree).GetOperation(Syntax.WithoutParentheses(value)));
    }
}
