using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Replaces Memalloc's halves, or the creation and disposal of a scope object, with <c>using</c>.</summary>
internal sealed class UsingForm(PairUse use, StatementSyntax opening)
{
    // A using stands only for Dispose. Another close, such as a commit, may do something else.
    private bool IsScopeObject => use.Opens.All(open => open.Is(SiteTraits.ScopeObject)) && use.Closes.All(IsDisposal);

    public static IEnumerable<Plan> Plans(PairUse use)
    {
        if (Opening.Around(use.Opens[0]) is not { } opening
            || !use.Opens.All(open => opening.Contains(open.Syntax) && open.Variable is null or ILocalSymbol or IDiscardSymbol))
            return [];
        var form = new UsingForm(use, opening);
        return use.IsMemalloc || form.IsScopeObject ? form.Candidates().OfType<Plan>() : [];
    }

    private IEnumerable<Plan?> Candidates()
    {
        var place = StatementRange.Of(opening);
        if (place.IsEmbedded || place.Rest.FirstOrDefault() is not { } next)
            yield break;

        var flow = new HalfFlow(use, next);
        bool? preferred = use.Context.Dialect.PrefersUsingDeclaration;
        IEnumerable<Extent> extents = Extent.From(place.First, use, flow);
        if (TryThatItBegins() is { } attempt)
            extents = extents.Concat(Extent.From(attempt, use, flow));
        foreach (Extent extent in extents)
        {
            bool closesEarly = extent.EarlyCloses().Length > 0;

            foreach (Extent within in closesEarly && opening is not IfStatementSyntax ? Extent.InsideTry(next, use, flow) : [])
            {
                if (preferred == true)
                    yield return Write(within, asDeclaration: true);
                yield return Write(within, asDeclaration: false);
            }
            if (preferred ?? (closesEarly || (IsScopeObject && opening is LocalDeclarationStatementSyntax)))
                yield return Write(extent, asDeclaration: true);
            yield return Write(extent, asDeclaration: false);
        }
    }

    private static bool IsDisposal(Site close) =>
        close.Operation is IInvocationOperation { TargetMethod: var method }
        && method is { Name: "Dispose", Parameters.IsEmpty: true }
            or { Name: "Undo", ContainingType.Name: "AsyncFlowControl" };

    // Memalloc's saves cannot throw, so one that comes first in a try block may as well stand above it.
    private StatementSyntax? TryThatItBegins() =>
        use.IsMemalloc
        && opening is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax { Right: InvocationExpressionSyntax } }
        && opening.Parent is BlockSyntax { Parent: TryStatementSyntax attempt } block
        && block.Statements[0] == opening
        && !StatementRange.Of(attempt).IsEmbedded
            ? Syntax.WithLabels(attempt)
            : null;

    private Plan? Write(Extent extent, bool asDeclaration)
    {
        Site[] early = extent.EarlyCloses();
        ScopeForm form = FormFor(extent);
        if (form is ScopeForm.None or ScopeForm.SaveAndRestore || (early.Length > 0 && !use.IsMemalloc))
            return null;

        Removal removal = use.NewRemoval();
        if (Opening.AsExpression(opening, call => ScopeFor(call, form), removal) is not { } resource)
            return null;
        foreach (Site open in use.Opens)
            PairUse.Outcome(open.Syntax).DescendantNodes().OfType<IdentifierNameSyntax>().ToList().ForEach(removal.Reuse);
        removal.Remove([.. use.Opens.Select(open => Syntax.StatementOf(open.Syntax)!),
            .. use.Closes.Except(early).Select(close => PairUse.OwnStatement(close)!), .. early.Select(close => close.Syntax)]);
        StatementRange range = extent.Trimmed(removal);
        if (!removal.IsGone(opening)
            || (asDeclaration && !RuntimeApi.AllowsUsingDeclaration(extent.Range, use.Context.Dialect, removal.IsGone)))
        {
            return null;
        }

        // A scope object keeps the variable that its author declared. Flags lose theirs, unless it serves something else too.
        ISymbol? variable = opening is LocalDeclarationStatementSyntax { Declaration.Variables: [var declarator] }
            ? use.Model.GetDeclaredSymbol(declarator)
            : null;
        bool isStillUsed = variable is not null && removal.RemainingUses(variable, opening).Any();
        if (variable is null
            ? IsReadElsewhere(removal)
            : isStillUsed && !(IsScopeObject ? IsOnlyCalledOn(variable, removal) : IsAssignedAnew(variable, removal)))
            return null;
        string name = IsScopeObject && variable is not null ? Names.Of(variable) : Names.Unused("scope", opening);
        bool needsName = early.Length > 0 || (IsScopeObject && isStillUsed);

        var edit = new SourceEdit(opening);
        List<string> declarations = isStillUsed && !IsScopeObject
            ? [$"{Names.Of(((ILocalSymbol)variable!).Type, use.Model, opening)} {Names.Of(variable)};"]
            : [];
        foreach (Site close in early)
            edit.Replace(PairUse.OwnStatement(close)!.Expression.Span, name + ".Dispose()");
        StatementSyntax first = Syntax.WithoutLabels(range.First);
        if (asDeclaration)
        {
            declarations.ForEach(declaration => edit.InsertBefore(first, declaration, aboveComments: true));
            string statement = $"using var {name} = {resource};";
            if (first == opening && opening is not IfStatementSyntax && !Syntax.HasRemarks(opening, opening.Span))
            {
                edit.Replace(opening.Span, statement);
                removal.LeaveToCaller(opening);
            }
            else
            {
                edit.InsertBefore(first, statement);
            }
        }
        else if (use.NewHoisting(removal).Hoist(edit, range) is not { } hoisted
            || !Blocks.Wrap(edit, range, new BlockText(needsName ? $"using (var {name} = {resource})" : $"using ({resource})")
            {
                Declarations = [.. declarations, .. hoisted],
                ReplacesFirst = first == opening && opening is not IfStatementSyntax,
            }))
        {
            return null;
        }

        Array.ForEach(early, close => removal.LeaveToCaller(close.Syntax));
        new RemovalWriter(edit, removal, range).Write();
        return new Plan(form == ScopeForm.Flow ? "Use a flow scope" : "Use a scope block",
            edit)
        { Settles = use.Halves, MayCrossScopes = use.IsMemalloc };
    }

    private ScopeForm FormFor(Extent extent)
    {
        StatementRange range = extent.Range;
        if (Directives.DisabledCodeMentions(opening, range.Span, ["await", "yield"]))
            return ScopeForm.None;
        ScopeForm form = RuntimeApi.FormFor(range, use.Model, use.Context.Dialect);
        if (!use.IsMemalloc)
        {
            bool fitsUsing = form == ScopeForm.Thread || use.Opens[0].Operation.Type is { IsRefLikeType: false };
            return fitsUsing ? ScopeForm.Thread : ScopeForm.None;
        }

        if (!use.Pair.Has(PairOptions.Thread))
            return form == ScopeForm.None ? form : ScopeForm.Flow;

        // A flow scope also covers work started from it, so it is only for a pair that is really open at an await.
        return form != ScopeForm.Flow
            || use.Has(Fault.HeldAcrossSuspension)
            || extent.Flow.Steps.Any(step => step.Reach.IsOnlyOpen && Syntax.Awaits(step.Node))
            ? form
            : ScopeForm.SaveAndRestore;
    }

    private string? ScopeFor(SyntaxNode call, ScopeForm form)
    {
        bool IsMadeBy(Site open) => open.Completion == open.Operation
            ? open.Syntax == call
            : call is AwaitExpressionSyntax && PairUse.Outcome(open.Syntax) == call;

        if (use.Opens.FirstOrDefault(IsMadeBy) is not { } site || Syntax.HasRemarks(call, call.Span))
            return null;
        if (use.IsMemalloc && call is InvocationExpressionSyntax invocation)
            return CloseSpelling.MemallocMember(invocation, RuntimeApi.ScopeMethod(CloseSpelling.KindOf(site), form), use.Model) + "()";

        // "new(gate)" takes its type from the declaration that the using replaces.
        return call is ImplicitObjectCreationExpressionSyntax creation
            ? $"new {Names.Of(site.Operation.Type!, use.Model, call)}{call.ToString().Substring(creation.NewKeyword.Span.Length)}"
            : call.ToString();
    }

    // Flags in a variable declared elsewhere may be read only by the closes of the pairs that share it.
    private bool IsReadElsewhere(Removal removal) =>
        use.Opens.Select(open => open.Variable).OfType<ILocalSymbol>().SelectMany(local => removal.RemainingUses(local, opening))
            .Any(name => !(name.Parent is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression } assignment
                && assignment.Left == name)
                && !use.Facts.Sites.Any(site => !site.IsOpen && site.Syntax.Contains(name)));

    // The compiler does not object to an unassigned variable in a [Conditional] call that this configuration omits.
    private bool IsAssignedAnew(ISymbol flags, Removal removal) => Names.IsWrite(removal.RemainingUses(flags, opening).First());

    // A scope object that is passed on or returned may have to outlive the block.
    private bool IsOnlyCalledOn(ISymbol variable, Removal removal) =>
        removal.RemainingUses(variable, opening)
            .All(name => (name.Parent is MemberAccessExpressionSyntax || IsNullTest(name.Parent))
                && Syntax.FunctionOf(name) == Syntax.FunctionOf(opening));

    private static bool IsNullTest(SyntaxNode? test) => test
        is BinaryExpressionSyntax { Right: LiteralExpressionSyntax }
        or IsPatternExpressionSyntax { Pattern: ConstantPatternSyntax or UnaryPatternSyntax { Pattern: ConstantPatternSyntax } };
}
