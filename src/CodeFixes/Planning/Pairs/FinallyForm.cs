using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// Puts what follows an open in a try block, and its close in the finally. Where the open was itself
/// inside the try that closed it, the old try goes, so the open ends up above the new one.
/// </summary>
internal static class FinallyForm
{
    public const string Title = "Close it in a finally block";

    public static IEnumerable<Plan> Plans(PairUse use)
    {
        var flow = new HalfFlow(use);
        FinallyClause? guarded = FinallyClause.Guarded(use);
        FinallyClause? plain = HandOver.IsPossible(use) ? null : use.Closes.IsEmpty ? Missing(use) : FinallyClause.Plain(use);

        // A test of whether the pair is open is the author's caution. Any other test, on a pair that leaks, is the fault.
        bool keepsGuard = guarded?.Moved is IfStatementSyntax { Condition: var condition }
            && (plain is null || flow.TellsIfOpen(condition) || !use.Has(Fault.OpenAtExit));
        IEnumerable<Plan> plans = [];

        // If only the statements above the close in its finally can skip it, they alone need the new try.
        if (plain?.Moved?.Parent is BlockSyntax { Parent: FinallyClauseSyntax, Statements: [var cleanup, _, ..] }
            && cleanup != plain.Moved
            && use.Closes.Length == 1
            && use.Has(Fault.OpenOnException))
            plans = From(cleanup, use, flow, plain);
        if (FirstSurelyOpen(use, flow) is { } start)
            plans = plans.Concat(From(start, use, flow, keepsGuard ? guarded : null, plain));
        if (FirstAfterOpens(use) is { } next && flow.Before(next) != Reach.Open)
        {
            var flowFromNext = new HalfFlow(use, next);
            FinallyClause? fallback = IsSavedAbove(next, use) ? plain : WithGuardOfOpen(use, plain);
            plans = plans.Concat(From(next, use, flowFromNext, guarded, fallback));
        }

        // An open in a loop or a branch can stand inside the try, if the close is harmless without it or has a test of its own.
        if (!use.Has(Fault.HandWritten) && StatementRange.Around(use.Halves) is { } around && around.FirstIndex < around.LastIndex)
        {
            StatementSyntax first = around.First is LocalDeclarationStatementSyntax ? around.Siblings[around.FirstIndex + 1] : around.First;
            plans = plans.Concat(From(first, use, flow, guarded, ClosesTwiceSafely(use) || IsSavedAbove(first, use) ? plain : null));
        }
        return plans;
    }

    /// <summary>The first statement that runs only once the open has succeeded.</summary>
    public static StatementSyntax? FirstSurelyOpen(PairUse use, HalfFlow flow) =>
        flow.Statements.FirstOrDefault(statement =>
            statement.SpanStart >= LeadingOpens(use).Last().Syntax.Span.End && flow.Before(statement) == Reach.Open
            && statement is not (BlockSyntax { Parent: not BlockSyntax } or LocalFunctionStatementSyntax)
            && !(Opening.SetsFlag(statement) && Opening.Around(LeadingOpens(use).Last())?.Contains(statement) == true));

    /// <summary>Has each early close tell the finally that nothing is left to do.</summary>
    public static void MarkEarlyCloses(SourceEdit edit, Extent extent, string flag)
    {
        foreach (Site close in extent.EarlyCloses())
        {
            ExpressionStatementSyntax statement = PairUse.OwnStatement(close)!;
            if (extent.Flow.Before(close) == Reach.Open)
            {
                edit.InsertBefore(statement, $"{flag} = false;", aboveComments: true);
            }
            else
            {
                Blocks.Wrap(edit, StatementRange.Of(statement), new BlockText($"if ({flag})"));
                edit.InsertBefore(statement, $"{flag} = false;");
            }
        }
    }

    public static string FlagName(PairUse use) => Names.Unused(use.Pair.Has(PairOptions.Lock) ? "held" : "open", use.Opens[0].Syntax);

    // A scope variable can be disposed whatever it holds: a scope that has ended, a later one, or none.
    private static bool ClosesTwiceSafely(PairUse use) => use.IsMemalloc && use.Opens.All(open => open.Is(SiteTraits.ScopeObject));

    /// <summary>Writing a setting back where it has not changed is harmless, but only if it has been saved on every path.</summary>
    public static bool IsSavedAbove(StatementSyntax start, PairUse use) =>
        use.Pair.Has(PairOptions.Value)
        && use.Opens.All(open => PlainStatementsAbove(start).Any(above => above.Span.Contains(open.SavedAt)));

    private static IEnumerable<StatementSyntax> PlainStatementsAbove(StatementSyntax start) =>
        start.AncestorsAndSelf().OfType<StatementSyntax>()
            .Select(StatementRange.Of)
            .SelectMany(place => place.Siblings.Take(place.FirstIndex))
            .Select(Syntax.WithoutLabels)
            .Where(above => above is LocalDeclarationStatementSyntax or ExpressionStatementSyntax);

    // A setting may be overwritten again while it is changed. Only the first overwrite starts the block.
    private static IEnumerable<Site> LeadingOpens(PairUse use) =>
        use.Pair.Has(PairOptions.Value)
            ? use.Opens.Where(open => open == use.Opens[0] || Opening.Around(use.Opens[0])?.Contains(open.Syntax) == true)
            : use.Opens;

    private static StatementSyntax? FirstAfterOpens(PairUse use) =>
        StatementRange.Around(use.Halves) is { } range
            && range.IndexOf(LeadingOpens(use).Last().Syntax) is int index
            && index < range.LastIndex ? range.Siblings[index + 1] : null;

    // An open that may not have run, or may have failed, lends its condition to the close.
    private static FinallyClause? WithGuardOfOpen(PairUse use, FinallyClause? plain)
    {
        if (plain is null || use.Opens is not [var open])
            return null;
        if (HalfFlow.ResultOf(open, use.Model) is { } result)
            return plain with { Guard = Names.Of(result) };
        if (!use.Has(Fault.MayNotBeOpen) || open.Is(SiteTraits.CanFail))
            return null;
        if (Opening.Around(open) is not IfStatementSyntax { Else: null } choice)
            return null;
        bool isOnlyTest = choice.Statement.DescendantNodesAndSelf().All(node => node is not IfStatementSyntax);
        return isOnlyTest && Names.IsInvariant(choice.Condition, use.Model)
            ? plain with { Guard = choice.Condition.ToString() }
            : null;
    }

    private static FinallyClause? Missing(PairUse use) =>
        use.Opens is [{ Variable: ILocalSymbol } open] && CloseSpelling.For(open, use.Context) is { } close
            ? new FinallyClause(null) { Written = close + ";" }
            : null;

    private static IEnumerable<Plan> From(StatementSyntax start, PairUse use, HalfFlow flow, params FinallyClause?[] clauses)
    {
        foreach (FinallyClause clause in clauses.OfType<FinallyClause>())
        {
            IEnumerable<Extent> extents = Extent.From(start, use, flow)
                .SelectMany(extent =>
                    extent.EarlyCloses().Length > 0 && flow.Before(start) == Reach.Open
                        ? Extent.InsideTry(start, use, flow).Append(extent)
                        : [extent]);
            foreach (Extent extent in extents.Where(extent => clause.IsStableIn(use, extent.Range)))
            {
                Site[] early = ClosesTwiceSafely(use) ? [] : extent.EarlyCloses();
                StatementSyntax? embedded = early.Select(PairUse.OwnStatement)
                    .Prepend(start)
                    .FirstOrDefault(statement => StatementRange.Of(statement!).IsEmbedded);
                // A flag mends a fault, but it would not make a correct pair any plainer.
                if (early.Length > 0 && (use.Has(Fault.HandWritten) || !clause.IsUnconditional || flow.Before(start) != Reach.Open))
                    continue;
                if (embedded is not null)
                {
                    yield return use.Context.Prepare(Blocks.AddBraces(embedded));
                    yield break;
                }
                if (Write(extent, clause) is { } plan)
                    yield return plan;
            }
        }
    }

    private static Plan? Write(Extent extent, FinallyClause clause)
    {
        var edit = new SourceEdit(extent.Range.First);
        if (extent.EarlyCloses().Length == 0 || ClosesTwiceSafely(extent.Use))
            return Wrap(edit, extent, clause, [], takesLeadingTrivia: true);
        string flag = FlagName(extent.Use);
        MarkEarlyCloses(edit, extent, flag);
        return Wrap(edit, extent, clause with { Guard = flag }, [$"bool {flag} = true;"], takesLeadingTrivia: true);
    }

    /// <summary>Writes the try and the finally, and removes the closes that they replace.</summary>
    public static Plan? Wrap(SourceEdit edit, Extent extent, FinallyClause clause, string[] declarations, bool takesLeadingTrivia)
    {
        PairUse use = extent.Use;
        Site[] early = extent.EarlyCloses();
        Removal removal = use.NewRemoval();
        if (early.Any(close => PairUse.OwnStatement(close) == clause.Moved))
            clause = clause with { Moved = null, Written = clause.Moved!.ToString() };
        if (clause.Moved is not null)
            removal.Reuse(clause.Moved);
        removal.Remove(use.Closes.Except(early).Select(close => PairUse.OwnStatement(close)!));

        StatementRange range = extent.Trimmed(removal, clause.Moved);
        if (range.Statements.All(removal.IsGone))
            return null;
        string[] lines = clause.Cut(edit);
        if (range.FirstIndex == range.LastIndex
            && range.First is TryStatementSyntax { Finally: null } existing
            && !existing.Catches.Any(removal.IsGone))
        {
            Array.ForEach(declarations, declaration => edit.InsertBefore(existing, declaration, aboveComments: true));
            Blocks.AddFinally(edit, existing, lines);
        }
        else
        {
            if (use.NewHoisting(removal).Hoist(edit, range) is not { } hoisted)
                return null;
            var block = new BlockText("try")
            {
                Declarations = [.. DeclareAboveOpen(edit, use, range, hoisted), .. declarations],
                Finally = lines,
                TakesLeadingTrivia = takesLeadingTrivia,
            };
            if (!Blocks.Wrap(edit, range, block))
                return null;
        }

        new RemovalWriter(edit, removal, range).Write();
        bool leavesTry = use.Opens[0].Syntax.Ancestors()
            .OfType<TryStatementSyntax>()
            .Any(outer => outer.Finally is { } old && removal.IsGone(old) && !range.Contains(outer));
        return new Plan(leavesTry ? "Open it above the try block" : Title, edit) { Settles = use.Halves };
    }

    /// <summary>Keeps the try directly below its open, where readers look for it.</summary>
    /// <returns>The declarations that are still to be written.</returns>
    private static List<string> DeclareAboveOpen(SourceEdit edit, PairUse use, StatementRange range, List<string> declarations)
    {
        if (range.FirstIndex == 0 || range.Siblings[range.FirstIndex - 1] is not { } above || above != Opening.Around(use.Opens[0])
            || !Directives.InOneBranch(above, above.SpanStart, range.First.SpanStart))
        {
            return declarations;
        }
        declarations.ForEach(declaration => edit.InsertBefore(above, declaration, aboveComments: true));
        return [];
    }
}
