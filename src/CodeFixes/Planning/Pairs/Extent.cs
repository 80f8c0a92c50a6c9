using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>The statements that a block would hold in place of a pair's closes, and what that does to the code in and around it.</summary>
internal sealed record Extent(PairUse Use, HalfFlow Flow, StatementRange Range)
{
    /// <summary>Whether another pair's close may change places with this one's, where the two cannot affect each other.</summary>
    public bool ReordersCloses { get; init; } = true;

    /// <summary>The closes after which more runs within the block. They stay, so that it still runs with the pair closed.</summary>
    public Site[] EarlyCloses()
    {
        Removal guards = Use.NewRemoval();
        guards.Remove(Use.Closes.Select(close => PairUse.OwnStatement(close)!));
        Reach beforeWork = Flow.Steps.Where(step => Range.Contains(step.Node) && !guards.IsGone(step.Node) && !MayMoveIn(step))
            .Select(step => step.Reach)
            .Concat(Use.Opens.Where(open => Use.Opens.Length > 1 && Range.Contains(open.Syntax) && !Range.First.Contains(open.Syntax))
                .Select(Flow.Before))
            .Aggregate(Reach.Nothing, (all, reach) => all | reach);

        // A restore in each turn of a loop, for one save above it, was meant to follow the loop.
        return [.. Use.Closes.Where(close => Range.Contains(close.Syntax) && Flow.Before(close).MayBeOpen
            && (beforeWork.Has(Flow.After(close)) || Directives.DisabledCodeFollows(PairUse.OwnStatement(close)!, Range.Span.End))
            && !(Use.IsMemalloc && Flow.Before(close).Has(Flow.After(close))))];
    }

    /// <summary>The blocks that begin at a statement, shortest first. None if each would uncover code that the pair covers now.</summary>
    public static IEnumerable<Extent> From(StatementSyntax first, PairUse use, HalfFlow flow)
    {
        StatementRange range = use.Closes.Where(close => flow.Before(close).MayBeOpen)
            .Aggregate(StatementRange.Of(first), (wider, close) => wider.Through(close.Syntax));

        // Code that never runs with the pair closed stays covered, but not past the restore that the author wrote for
        // these flags after overwriting them.
        bool IsLaterRestore(Site site) =>
            !site.IsOpen
            && site.Syntax.SpanStart > range.Span.End
            && !use.Closes.Contains(site)
            && site.Variable is ILocalSymbol
            && SymbolEqualityComparer.Default.Equals(site.Variable, use.Opens[0].Variable);
        static bool IsCoveredWork(Step step) =>
            step.Reach.IsOnlyOpen && step.Footprint != Footprint.Local && !step.IsHidden;

        int limit = use.Facts.Sites.FirstOrDefault(IsLaterRestore)?.Syntax.Span.End ?? int.MaxValue;
        range = range.Rest.Where(next => flow.Before(next).IsOnlyOpen)
            .Concat(flow.Steps.Where(IsCoveredWork).Select(step => step.Node))
            .Where(covered => covered.SpanStart < limit).ToList()
            .Aggregate(range, (wider, covered) => wider.Through(covered));

        Removal closes = use.NewRemoval();
        closes.Remove(use.Closes.Select(close => PairUse.OwnStatement(close)!));
        Hoisting hoisting = use.NewHoisting(closes);
        var tight = new Extent(use, flow, hoisting.Widen(range));
        Extent whole = tight with { Range = tight.Range.ToEnd() };
        bool prefersDeclaration = use.IsMemalloc && use.Context.Dialect.PrefersUsingDeclaration == true;
        Extent[] extents = whole.Range.LastIndex == tight.Range.LastIndex ? [tight]
            : tight.EndsInPlainReturn(closes) && (hoisting.IsNeeded(tight.Range) || prefersDeclaration) ? [whole, tight]
            : [tight, whole];
        return extents
            .SelectMany(extent =>
                extent with { ReordersCloses = false } is var strict && !strict.EarlyCloses().SequenceEqual(extent.EarlyCloses())
                    ? [extent, strict]
                    : (Extent[])[extent])
            .Where(extent => !extent.UncoversCode(closes));
    }

    /// <summary>
    /// The blocks within a try that directly follows the open. Where its handlers close before they do anything else,
    /// the pair ends in the try block on every path, and such a block needs no early close.
    /// </summary>
    public static IEnumerable<Extent> InsideTry(StatementSyntax next, PairUse use, HalfFlow flow)
    {
        bool Closes(SyntaxNode? handler) => handler is not null && use.Closes.Any(close => handler.Contains(close.Syntax));

        // Left with only its "throw;", the handler would look needless, though it keeps callers' filters out of the lock.
        bool StaysUseful(CatchClauseSyntax handler) =>
            use.IsMemalloc || handler.Block.Statements is not [_, ThrowStatementSyntax { Expression: null }];

        return next is TryStatementSyntax { Block.Statements: [var first, ..] } attempt
            && (Closes(attempt.Finally) || (attempt.Catches.Any() && attempt.Catches.All(Closes)))
            && attempt.Catches.Where(Closes).All(StaysUseful)
            ? From(first, use, flow).Where(extent => extent.EarlyCloses().Length == 0)
            : [];
    }

    /// <summary>The range without the removed statements at its end, whose labels belong after the block.</summary>
    /// <param name="removal">What the edit removes.</param>
    /// <param name="moved">A statement that takes its comments with it.</param>
    public StatementRange Trimmed(Removal removal, StatementSyntax? moved = null)
    {
        StatementRange range = Range;
        while (range.LastIndex > range.FirstIndex && removal.IsGone(Syntax.WithoutLabels(range.Last))
            && !Directives.DisabledCodeFollows(range.Siblings[range.LastIndex - 1], range.Last.Span.End)
            && (range.Last is LabeledStatementSyntax || range.Last == moved || !range.Last.DescendantTrivia().Any(Syntax.IsComment)))
        {
            range = range with { LastIndex = range.LastIndex - 1 };
        }
        return range;
    }

    private bool EndsInPlainReturn(Removal closes) =>
        Range.Rest.Where(statement => !closes.IsGone(statement)).ToList() is [ReturnStatementSyntax exit]
            && !Directives.DisabledCodeFollows(Range.Last, exit.SpanStart)
        && Flow.Steps.Where(step => step.Node == exit)
            .Any(step => Use.IsMemalloc ? MayMoveIn(step) : step.Footprint == Footprint.Local);

    private bool UncoversCode(Removal closes)
    {
        bool IsBelow(Step step) => step.Position >= Range.Span.End && !Range.Contains(step.Node);
        bool NeedsCover(Step step) => step.Reach.MayBeOpen && !closes.IsGone(step.Node) && !MayMoveOut(step);

        Step[] after = [.. Flow.Steps.Where(step => IsBelow(step) && NeedsCover(step))];
        if (SkipsRepeatedWriteBack())
            return true;

        Site[] outside = [.. Use.Closes.Where(close => !Range.Contains(close.Syntax) && Flow.Before(close).MayBeOpen)];
        if (outside.Length > 0)
        {
            // Writing a setting back also undoes what other code did to it, so that write must not be skipped on any path.
            return outside.Any(close => close.Syntax.SpanStart < Range.Span.Start
                || (Use.Pair.Has(PairOptions.Value) && Flow.Before(close) != Reach.Open)
                || after.Any(step => step.Position <= close.Syntax.SpanStart)
                || Range.First.Ancestors().Any(ancestor => Syntax.IsLoop(ancestor) && !ancestor.Contains(close.Syntax)));
        }

        // With its only closes in branches, a lock's main path goes on holding it.
        if (!Use.Pair.IsReclaimScope && after.Any(step => !step.IsHidden) && !Use.Closes.IsEmpty
            && new MainPath(Use).FallsOutOpen())
        {
            return true;
        }
        if (Use.Closes.IsEmpty && Directives.DisabledCodeFollows(Range.Last))
            return true;

        // In "if (shared) Hold(); Work();" the lock is meant for the code below.
        if (Use.Closes.IsEmpty && after.Length > 0 && Use.HasHelper && !Use.Pair.IsReclaimScope)
            return true;

        // With no close at all, only the block of the saved flags or of a scope object shows where the author meant it to end.
        return Use.Closes.IsEmpty && after.Length > 0 && !Use.Opens.All(open => open.Is(SiteTraits.ScopeObject)
            || (open.Variable is ILocalSymbol local && Range.First.Parent!.Span.Contains(local.Locations[0].SourceSpan)));
    }

    // The code after one write-back may change the setting again, and a later write-back undoes that.
    private bool SkipsRepeatedWriteBack() =>
        Use.Pair.Has(PairOptions.Value)
        && EarlyCloses().Any(early => Use.Closes.Any(later => Flow.Before(later).Has(Flow.After(early))));

    // Only code can allocate. Reading under a lock is harmless, but other pairs change fields of their own type.
    private bool MayMoveIn(Step step) => step.Footprint == Footprint.Local || IsUnrelatedClose(step)
        || (Use.IsMemalloc ? step.Footprint < Footprint.RunsCode : IsHarmlessRead(step));

    // A close of the user's may change what is read, an index may throw, and a loop may be waiting for another thread.
    private bool IsHarmlessRead(Step step) =>
        step.Footprint == Footprint.ReadsMemory
        && Use.Closes.All(Use.IsFrameworks)
        && !ReadsPairsOwnState(step)
        && !step.Node.DescendantNodesAndSelf().OfType<ElementAccessExpressionSyntax>().Any()
        && !step.Node.Ancestors().Any(outer => Syntax.IsLoop(outer) && !outer.Contains(Use.Opens[0].Syntax));

    private bool MayMoveOut(Step step) =>
        step.Footprint == Footprint.Local || IsUnrelatedClose(step) || (Use.IsMemalloc && step.Footprint < Footprint.RunsCode);

    private bool ReadsPairsOwnState(Step step) =>
        Use.Pair.Definitions.Count == 0
        || Use.Pair.Has(PairOptions.Value)
        || step.Node.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .Select(name => Use.Model.GetSymbolInfo(name).Symbol)
            .Any(symbol => symbol is IFieldSymbol or IPropertySymbol && IsOfClosingType(symbol));

    private bool IsOfClosingType(ISymbol member) => Use.Pair.Definitions.Exists(line =>
        ("." + line.Close.Type).EndsWith("." + member.ContainingType.Name, StringComparison.Ordinal));

    private bool IsUnrelatedClose(Step step) =>
        ReordersCloses
        && Use.Closes.All(Use.IsFrameworks)
        && Use.Facts.Sites.Any(other => IsClosedBy(other, step) && Use.IsFrameworks(other) && IsUnrelated(other));

    private bool IsUnrelated(Site other)
    {
        if (other.Pair.Has(PairOptions.Value))
            return Use.Pair.Has(PairOptions.Value) && other.Pair != Use.Pair;
        return IsLockOrScope(other)
            && Use.Opens.All(IsLockOrScope)
            && (other.Pair.IsReclaimScope || other.Resource != Use.Opens[0].Resource);
    }

    // Whether the step is nothing but the close, or the end of a using that holds nothing but the open.
    private static bool IsClosedBy(Site site, Step step) =>
        !site.Is(SiteTraits.Helper | SiteTraits.Implicit) && (site.IsOpen
            ? step.IsHidden && Syntax.StatementOf(site.Syntax) == step.Node && site.Is(SiteTraits.ScopeObject)
            : PairUse.OwnStatement(site) == step.Node);

    private static bool IsLockOrScope(Site site) => site.Pair.Has(PairOptions.Lock | PairOptions.NoFs | PairOptions.NoIo);
}
