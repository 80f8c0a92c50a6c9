using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// Tells a plain leak, where an early exit skips the close that the main path has, from "undo on failure, keep on
/// success". The two differ only in which paths close.
/// </summary>
internal sealed class MainPath(PairUse use)
{
    private readonly HalfFlow _flow = new(use, followsExceptions: false);

    /// <summary>Whether the pair is left open at an ordinary exit, and the code does not show that to be a slip.</summary>
    public bool MayKeepPairOpen()
    {
        if (use.Pair.IsReclaimScope || use.Closes.IsEmpty || !use.Findings.Any(IsOpenAtOrdinaryExit))
            return false;

        StatementSyntax[] leaks = [.. _flow.Statements.Where(IsLeakingExit)];
        bool fallsOpen = FallsOutOpen();
        if (!fallsOpen && leaks.Length > 0 && (leaks.All(IsFailure) || CannotBeMeant(leaks)))
            return false;

        // What one close returns tells more than where it stands: "if (ok) { …; Exit(); return true; } return false;".
        bool keepsOnSuccess = leaks.Any(exit => OutcomeOf(exit) == Outcome.Success);
        if (use.Closes.Any(close => OutcomeOf(ExitAfter(close)) == Outcome.Success) && !keepsOnSuccess)
            return false;
        StatementSyntax[] keeps = [.. leaks.Where(exit => !IsFailure(exit))];
        return fallsOpen
            || keeps.Any(exit => !IsConditional(exit))
            || (keeps.Length > 0 && keeps.All(SkipsOnlyTheClose))
            || ClosesOnFewerBranches(keeps)
            || use.Closes.All(close => IsOnFailure(close, keepsOnSuccess));
    }

    /// <summary>Whether the code after the last close runs with the pair open, on a path that has taken no early exit.</summary>
    public bool FallsOutOpen() =>
        use.Has(Fault.OpenAtExit)
        && use.Closes.All(close => IsConditional(close.Syntax))
        && StatementRange.Around(use.Halves) is { } range
        && _flow.AtEndOf(range.Last).MayBeOpen;

    /// <summary>Whether the node runs on only some of the paths that have opened the pair.</summary>
    public bool IsConditional(SyntaxNode node) =>
        node.Ancestors().TakeWhile(outer => !Syntax.IsFunction(outer)).Any(outer => outer switch
        {
            CatchClauseSyntax or SwitchSectionSyntax => !HoldsOpen(outer),
            IfStatementSyntax choice => !HoldsOpen(choice) && !AsksIfOpened(choice.Condition),
            _ => Syntax.IsLoop(outer) && !HoldsOpen(outer),
        });

    private static bool IsOpenAtOrdinaryExit(Finding finding) =>
        finding.Fault is Fault.OpenAtExit or Fault.NotDisposed
            && finding.Witness is not (ThrowStatementSyntax or ThrowExpressionSyntax);

    private bool HoldsOpen(SyntaxNode node) => use.Opens.Any(open => node.Contains(open.Syntax));

    // The open's own result, the test that it stands under, or a local that is set with it under that test.
    private bool AsksIfOpened(ExpressionSyntax condition) =>
        _flow.TellsIfOpen(condition)
        || use.Opens.SelectMany(open => open.Syntax.Ancestors().OfType<IfStatementSyntax>())
            .Where(guard => !guard.Contains(condition))
            .Any(guard => SyntaxFactory.AreEquivalent(guard.Condition, condition) || SetsLocalOf(guard, condition));

    private bool SetsLocalOf(IfStatementSyntax guard, ExpressionSyntax condition) =>
        condition.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .Select(name => use.Model.GetSymbolInfo(name).Symbol).OfType<ILocalSymbol>()
            .Any(local => Names.UsesOf(local, Syntax.MemberOf(guard), use.Model).Where(Names.IsWrite)
                .ToList() is [_, ..] writes
                && writes.TrueForAll(guard.Contains));

    private Outcome OutcomeOf(StatementSyntax? exit) => Outcomes.Of(exit, use.Model);

    // Below the last close, an exit that closed paths reach too is only where a leak ends up.
    private bool IsLeakingExit(StatementSyntax statement) =>
        _flow.Before(statement) is { MayBeOpen: true } reach
        && (reach.IsOnlyOpen || statement.SpanStart < use.Closes.Last().Syntax.SpanStart)
        && statement switch
        {
            ReturnStatementSyntax or GotoStatementSyntax => true,
            ContinueStatementSyntax => statement.Ancestors().FirstOrDefault(Syntax.IsLoop) is { } loop && HoldsOpen(loop),
            BreakStatementSyntax =>
                statement.Ancestors()
                    .FirstOrDefault(outer => Syntax.IsLoop(outer) || outer is SwitchStatementSyntax) is { } owner
                && HoldsOpen(owner),
            _ => false,
        };

    private bool IsFailure(StatementSyntax leak) => OutcomeOf(leak) switch
    {
        Outcome.Nothing => !use.Closes.All(close => OutcomeOf(ExitAfter(close)) == Outcome.Error),
        var outcome => outcome == Outcome.Failure,
    };

    private bool IsOnFailure(Site close, bool keepsOnSuccess) =>
        close.Syntax.Ancestors().OfType<CatchClauseSyntax>().Any(handler => !HoldsOpen(handler))
        || OutcomeOf(ExitAfter(close)) switch
        {
            Outcome.Failure or Outcome.Nothing => true,
            Outcome.Success => false,
            _ => keepsOnSuccess,
        };

    // One branch of several that forgets the close is a slip. One that closes, where others do not, is not.
    private bool ClosesOnFewerBranches(StatementSyntax[] keeps) =>
        use.Closes.All(close => IsConditional(close.Syntax))
        && StatementRange.Around(use.Halves) is { } range
        && keeps.Count(exit => exit.SpanStart >= range.Last.SpanStart) >= use.Closes.Length;

    // Nobody else could release a private lock that is kept. Only a semaphore can be used up on purpose,
    // and not by a search, whose "not found" is no failure to undo.
    private bool CannotBeMeant(StatementSyntax[] leaks) =>
        use.Pair.Has(PairOptions.Lock)
        && use.Opens.All(open => !open.Is(SiteTraits.CanFail)
            && open.Resource.Receiver is IFieldReferenceOperation { Field.DeclaredAccessibility: Accessibility.Private })
        && use.Closes.Any(close => !IsConditional(close.Syntax))
        && (use.Pair.Has(PairOptions.Thread) || IsSearch(leaks));

    private bool IsSearch(StatementSyntax[] leaks) =>
        leaks.All(IsInForEach) || Effects.OnlyRead(HeldSteps(), use.Context, trustsFunctions: false);

    private bool IsInForEach(StatementSyntax exit) =>
        exit.Ancestors().Any(loop => loop is CommonForEachStatementSyntax && !HoldsOpen(loop));

    private IEnumerable<Step> HeldSteps() => _flow.Steps.Where(step => step.Reach.MayBeOpen);

    // A guard skips work. In "if (Reload()) return; Restore();" the work is done, so the return is there to skip the close.
    private bool SkipsOnlyTheClose(StatementSyntax exit)
    {
        if (exit.FirstAncestorOrSelf<IfStatementSyntax>() is not { } choice
            || (choice.Condition.IsKind(SyntaxKind.LogicalNotExpression) && choice.Statement.Contains(exit))
            || use.Closes.FirstOrDefault(close => close.Syntax.SpanStart > exit.SpanStart) is not { } next)
        {
            return false;
        }

        Step[] work = [.. HeldSteps()
            .Where(step => step.Footprint >= Footprint.WritesMemory && !step.IsHidden && !IsOtherClose(step.Node))];
        return work.Any(step => step.Position < choice.Statement.SpanStart && Decides(step.Node, choice.Condition))
            && !work.Any(step => step.Position >= exit.Span.End && step.Position < next.Syntax.SpanStart);
    }

    // The work is the condition itself, or it sets a variable that the condition reads.
    private static bool Decides(SyntaxNode work, ExpressionSyntax condition)
    {
        IEnumerable<string> set = work.DescendantTokens()
            .Where(token => token.Parent is VariableDeclaratorSyntax or SingleVariableDesignationSyntax
                || (token.Parent is IdentifierNameSyntax name && Names.IsWrite(name)))
            .Select(token => token.ValueText);
        return condition.Contains(work)
            || set.Intersect(condition.DescendantTokens().Select(token => token.ValueText)).Any();
    }

    private bool IsOtherClose(SyntaxNode code) =>
        use.Facts.Sites.Any(site => !site.IsOpen && PairUse.OwnStatement(site) == code);

    // The return or throw that follows the close in its own block, or in one around that.
    private static StatementSyntax? ExitAfter(Site close) =>
        close.Syntax.Ancestors().TakeWhile(node => !Syntax.IsFunction(node)).OfType<StatementSyntax>()
            .SelectMany(statement => StatementRange.Of(statement).Rest).Select(Syntax.WithoutLabels)
            .FirstOrDefault(next => next is ReturnStatementSyntax or ThrowStatementSyntax);
}
