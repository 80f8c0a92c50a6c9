using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Chooses the forms to try for a faulty or hand-written pair, plainest first.</summary>
internal static class PairPlanner
{
    public static IEnumerable<Plan> Plans(FixContext context)
    {
        if (context.FactsAt(context.Node) is not { } facts
            || facts.Findings.FirstOrDefault(finding => IsReportedBy(finding, context.Diagnostic)) is not { } finding)
            return [];

        // The close is another member's job, and the code does not show where it was meant to be.
        bool isClosedByOthers = finding.Fault is Fault.NeverClosed or Fault.NeverEnded
            or Fault.HeldOnFailure or Fault.HeldBeforeHandOver or Fault.SkippedByCloser;
        if (isClosedByOthers || finding.Taken is not null)
            return [];
        if (finding.Fault == Fault.OpenedAgainInDispose)
            return Guards.RepeatsConstructor(finding.Site, facts, context) ? HalfRepairs.CloseInsteadOfOpen(context, facts, finding) : [];

        PairUse? use = PairUse.Of(context, facts, finding.Site);
        IEnumerable<Plan> Try(params Func<PairUse, IEnumerable<Plan>>[] forms) => use is null ? [] : forms.SelectMany(form => form(use));
        IEnumerable<Plan> RightCloses(PairUse pair) => pair.Closes.Where(pair.IsMismatched).Take(1)
            .SelectMany(close => HalfRepairs.RightClose(context, facts, close)).Select(plan => plan with { Revisits = pair.Halves });

        IEnumerable<Plan> plans = finding.Fault switch
        {
            Fault.FieldNeverRestored or Fault.NotAwaited => [],
            Fault.OpenAtExit when use is not null && (IsKeptOpenByFlag(use) || Effects.RetireLock(use)) => [],
            Fault.OpenedAgainInFinally => HalfRepairs.CloseInsteadOfOpen(context, facts, finding),
            Fault.OutOfOrder => Crossing.Plans(context, facts, finding),

            // One report stands for every pair that is open at the await.
            Fault.HeldAcrossSuspension => HalfRepairs.FlowScope(context, finding.Site)
                .Concat(use is { IsMemalloc: true } ? Try(UsingForm.Plans, ScopeVariableForm.Plans) : [])
                .Select(plan => plan with { Revisits = [.. plan.Revisits, context.Node] }),
            Fault.ConstantToken or Fault.ChangedToken or Fault.OtherKind =>
                Try(UsingForm.Plans).Concat(Try(HalfRepairs.KeepToken)).Concat(HalfRepairs.RightClose(context, facts, finding.Site)),
            Fault.HandWritten => Try(LocalFunctions.MoveBelowPair, UsingForm.Plans, LockForm.Plans, FinallyForm.Plans),

            // A helper hides the field that holds its lock, so the close looks the same after the lock is replaced.
            _ when use is { HasHelper: true } && Effects.RetireLock(use) => [],
            _ when use is not null && use.Opens.Any(open => Guards.MayBeMissing(open, context)) => Try(UsingForm.Plans),
            _ => Try(
                LocalFunctions.MoveBelowPair, ExistingFinally.DropRepeatedCloses, ExistingFinally.JoinOtherSettings,
                HalfRepairs.DropSecondClose, UsingForm.Plans, LockForm.Plans, HalfRepairs.KeepToken, RightCloses,
                FinallyForm.Plans,
                ScopeVariableForm.Plans, TrackedForm.Plans, HalfRepairs.KeepResult),
        };

        // One fault can hide another in a neighbouring pair.
        SyntaxNode[] neighbours =
            [.. facts.Sites.Where(site => site != finding.Site && !site.Is(SiteTraits.Implicit))
                .Select(site => site.Syntax)
                .Except(use?.Halves ?? [])];
        string? guess = finding.Fault switch
        {
            _ when finding.Site.Pair.IsUndeclared => Guesses.AboutUndeclared(finding.Site),
            Fault.OpenedAgainInFinally => null,
            Fault.OtherKind when use is null && !finding.Site.Pair.IsReclaimScope => Guesses.OpenIsRight,
            _ => use is null ? null : Guesses.About(use),
        };
        return Try(BracesAroundTry).Concat(plans)
            .Select(plan => plan with { Neighbours = neighbours, Guess = guess ?? plan.Guess });
    }

    // The statements of a try that goes need a block to land in.
    private static IEnumerable<Plan> BracesAroundTry(PairUse use) =>
        use.Opens[0].Syntax.Ancestors().OfType<TryStatementSyntax>()
            .Where(attempt =>
                attempt is { Catches.Count: 0, Finally.Block.Statements: [var only] }
                    && use.Closes.Any(close => only.Contains(close.Syntax) && !use.IsMismatched(close))
                && StatementRange.Of(attempt).IsEmbedded)
            .Select(attempt => use.Context.Prepare(Blocks.AddBraces(attempt)));

    // Whoever tests the object's state in a finally may mean the lock to stay held, and a fix would drop that test.
    private static bool IsKeptOpenByFlag(PairUse use) =>
        !use.Pair.IsReclaimScope
        && FinallyClause.Guarded(use)?.Moved is IfStatementSyntax { Parent.Parent: FinallyClauseSyntax } test
        && !use.IsHeldTest(test.Condition)
        && test.Condition.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .Any(name => IsFlagMember(use.Model.GetSymbolInfo(name).Symbol));

    private static bool IsFlagMember(ISymbol? symbol) => symbol
        is IFieldSymbol { Type.SpecialType: SpecialType.System_Boolean }
        or IPropertySymbol { Type.SpecialType: SpecialType.System_Boolean };

    private static bool IsReportedBy(Finding finding, Diagnostic diagnostic) =>
        (finding.Fault == Fault.HeldAcrossSuspension) == (diagnostic.Id == RuleIds.HeldAcrossSuspension)
        && (finding.Fault == Fault.OutOfOrder) == (diagnostic.Id == RuleIds.RestoreOutOfOrder)
        && finding.Site.Syntax.Span == (finding.Fault == Fault.HeldAcrossSuspension
            ? diagnostic.AdditionalLocations[0]
            : diagnostic.Location).SourceSpan;
}
