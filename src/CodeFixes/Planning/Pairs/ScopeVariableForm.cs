using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// Where no <c>using</c> fits Memalloc's halves, keeps a scope object in place of the flags. It can follow an await,
/// and it needs no test before its close, since disposing one that is not open does nothing.
/// </summary>
internal static class ScopeVariableForm
{
    public static IEnumerable<Plan> Plans(PairUse use)
    {
        if (!use.IsMemalloc || use.Opens[0].Variable is not ILocalSymbol flags
            || !use.Opens.All(open => !open.Is(SiteTraits.ScopeObject) && SymbolEqualityComparer.Default.Equals(open.Variable, flags))
            || flags.DeclaringSyntaxReferences[0].GetSyntax() is not VariableDeclaratorSyntax declarator
            || declarator.Parent is not VariableDeclarationSyntax { Variables.Count: 1 } variables
            || variables.Parent is not LocalDeclarationStatementSyntax declaration)
        {
            yield break;
        }

        // Only emitting finds a ref struct that lives across an await, so the check of the result would miss it.
        bool follows = use.Has(Fault.HeldAcrossSuspension);
        ScopeForm form = follows ? ScopeForm.Flow : ScopeForm.Thread;
        bool Suspends(StatementSyntax statement) => Syntax.Yields(statement) || (!follows && Syntax.Awaits(statement));
        if (StatementRange.Of(declaration).ToEnd().Statements.Any(Suspends))
            yield break;

        string name = Names.Unused("scope", declaration);
        string type = RuntimeApi.TypeName(follows ? "MemallocFlowScope" : "MemallocScope", use.Model, declaration);
        Dictionary<SyntaxNode, string> rewritten =
            use.Closes.ToDictionary(close => (SyntaxNode)WithTestOf(flags, PairUse.OwnStatement(close)!, use), _ => name + ".Dispose();");
        if (declarator.Initializer?.Value is null or LiteralExpressionSyntax or DefaultExpressionSyntax)
            rewritten[declaration] = $"{type} {name} = default;";
        foreach (Site open in use.Opens)
        {
            string scope = CloseSpelling.MemallocMember((InvocationExpressionSyntax)open.Syntax,
                RuntimeApi.ScopeMethod(CloseSpelling.KindOf(open), form), use.Model);
            if (open.Syntax.Parent == declarator.Initializer)
                rewritten[declaration] = $"{type} {name} = {scope}();";
            else if (open.Syntax.Parent is AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax save } assignment
                && assignment.IsKind(SyntaxKind.SimpleAssignmentExpression))
                rewritten[save] = $"{name} = {scope}();";
        }

        if (!Names.UsesOf(flags, use.Facts.Syntax, use.Model)
            .Concat(use.Halves)
            .Append(declaration)
            .All(node => node.AncestorsAndSelf().Any(rewritten.ContainsKey)))
            yield break;
        var edit = new SourceEdit(declaration);
        foreach (KeyValuePair<SyntaxNode, string> statement in rewritten)
            edit.Replace(statement.Key.Span, statement.Value);

        // A finding on a new scope object lies within replaced text, so the statements around it are what is revisited.
        yield return new Plan(follows ? "Use a flow scope" : "Use a scope object",
            edit)
        { Revisits = [declaration.Parent is GlobalStatementSyntax ? use.Facts.Syntax : declaration.Parent!] };
    }

    // The close with the "if (saved != 0)" around it, which only asks whether the save has run.
    private static StatementSyntax WithTestOf(ILocalSymbol flags, StatementSyntax close, PairUse use) =>
        (close.Parent is BlockSyntax { Statements.Count: 1 } block ? block : close).Parent is IfStatementSyntax { Else: null } test
        && test.Condition is BinaryExpressionSyntax { RawKind: (int)SyntaxKind.NotEqualsExpression, Right: LiteralExpressionSyntax }
            or MemberAccessExpressionSyntax or IsPatternExpressionSyntax
        && Names.UsesOf(flags, test.Condition, use.Model).Any()
            ? test
            : close;
}
