namespace GfpScopes.CodeFixes.Editing;

/// <summary>
/// Finds all that goes when some statements go:
/// the branches and clauses they leave empty, and the locals that only they read.
/// </summary>
/// <param name="model">The model of the unchanged file.</param>
/// <param name="isPure">Whether a condition or a stored value can go unevaluated.</param>
internal sealed class Removal(SemanticModel model, Func<ExpressionSyntax, bool> isPure)
{
    private readonly HashSet<SyntaxNode> _gone = [];
    private readonly List<SyntaxNode> _rewritten = [];
    private readonly HashSet<SyntaxNode> _leftToCaller = [];

    /// <summary>Whether a catch clause goes when only its <c>throw;</c> is left.</summary>
    public bool DropsBareRethrow { get; init; }

    /// <summary>The outermost nodes that go.</summary>
    public IEnumerable<SyntaxNode> Roots =>
        _gone.Where(node => !IsGone(node.Parent!) && !_leftToCaller.Contains(node)).OrderBy(node => node.SpanStart);

    public bool IsGone(SyntaxNode node) => node.AncestorsAndSelf().Any(_gone.Contains);

    /// <summary>Says that the node's text is written again elsewhere, so what it reads stays alive.</summary>
    public void Reuse(SyntaxNode node) => _rewritten.Add(node);

    /// <summary>Says that the caller writes something in the place of a removed node, so it is not to be erased.</summary>
    public void LeaveToCaller(SyntaxNode node) => _leftToCaller.Add(node);

    public bool Remains(SyntaxNode node) => !IsGone(node) || _rewritten.Exists(reused => reused.Contains(node));

    public void Remove(IEnumerable<SyntaxNode> nodes)
    {
        _gone.UnionWith(nodes);
        for (int known = -1; known != _gone.Count;)
        {
            known = _gone.Count;
            _gone.UnionWith([.. _gone.Select(EmptiedBy).OfType<SyntaxNode>()]);
            _gone.UnionWith([.. Roots.SelectMany(LocalsIn).Distinct(SymbolEqualityComparer.Default).SelectMany(DeadCodeOf)]);
        }
    }

    /// <summary>The uses of a variable that the edit leaves in the member.</summary>
    public IEnumerable<IdentifierNameSyntax> RemainingUses(ISymbol variable, SyntaxNode near) =>
        Names.UsesOf(variable, Syntax.MemberOf(near), model).Where(Remains);

    private SyntaxNode? EmptiedBy(SyntaxNode node) => node.Parent switch
    {
        BlockSyntax { Parent: CatchClauseSyntax { Filter: null, Parent: TryStatementSyntax owner } clause } block
            when DropsBareRethrow
                && block.Statements.Where(statement => !_gone.Contains(statement))
                    .ToList() is [ThrowStatementSyntax { Expression: null }]
                && owner.Catches.SkipWhile(other => other != clause).Skip(1).All(_gone.Contains) => clause,
        BlockSyntax { Parent: IfStatementSyntax or ElseClauseSyntax or FinallyClauseSyntax or BlockSyntax } block
            when block.Statements.All(_gone.Contains) => block,

        // Without this else, the next one would bind to the wrong if.
        ElseClauseSyntax clause when !clause.GetLastToken().GetNextToken().IsKind(SyntaxKind.ElseKeyword) => clause,
        FinallyClauseSyntax clause => clause,
        IfStatementSyntax branch when _gone.Contains(branch.Statement) && (branch.Else is null || _gone.Contains(branch.Else))
            && (_rewritten.Exists(reused => reused.Contains(branch.Condition)) || isPure(branch.Condition)) => branch,
        VariableDeclarationSyntax declaration when declaration.Variables.All(_gone.Contains) => declaration.Parent,
        _ => null,
    };

    private IEnumerable<ISymbol> LocalsIn(SyntaxNode node) =>
        node.DescendantNodesAndSelf()
            .Select(child => child is IdentifierNameSyntax
                ? model.GetSymbolInfo(child).Symbol
                : child is VariableDeclaratorSyntax
                ? model.GetDeclaredSymbol(child)
                : null)
            .Where(symbol => symbol is ILocalSymbol { IsRef: false })!;

    private List<SyntaxNode> DeadCodeOf(ISymbol local)
    {
        if (local.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is not VariableDeclaratorSyntax declarator
            || declarator.Parent?.Parent is not LocalDeclarationStatementSyntax statement
            || Syntax.IsUsingDeclaration(statement)
            || !(IsGone(declarator) || declarator.Initializer is null || isPure(declarator.Initializer.Value))
            || Directives.DisabledCodeMentions(declarator, Syntax.MemberOf(declarator).Span, [local.Name]))
        {
            return [];
        }

        List<SyntaxNode> dead = [declarator];
        foreach (IdentifierNameSyntax use in RemainingUses(local, declarator))
        {
            if (IsGone(use) || Syntax.StatementOf(use) is not ExpressionStatementSyntax write
                || !OnlyUpdates(write.Expression, use.Identifier.ValueText))
                return [];
            dead.Add(write);
        }
        return dead;
    }

    private bool OnlyUpdates(ExpressionSyntax expression, string name) => expression switch
    {
        AssignmentExpressionSyntax { Left: IdentifierNameSyntax target } assignment =>
            target.Identifier.ValueText == name && isPure(assignment.Right),
        PostfixUnaryExpressionSyntax { Operand: IdentifierNameSyntax } or PrefixUnaryExpressionSyntax { Operand: IdentifierNameSyntax } =>
            Footprints.Of(expression, model) == Footprint.Local,
        _ => false,
    };

    /// <summary>Whether evaluating the expression changes nothing.</summary>
    public static bool OnlyReads(ExpressionSyntax expression, SemanticModel model) =>
        Footprints.Of(expression, model) <= Footprint.ReadsMemory
        && !expression.DescendantNodes().OfType<IdentifierNameSyntax>().Any(Names.IsWrite);
}
