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

        ReturnStatementSyntax[] leaks = [.. _flow.Statements.OfType<ReturnStatementSyntax>().Where(exit => _flow.Before(exit).MayBeOpen)];
        bool fallsOpen = FallsOutOpen();
        if (!fallsOpen && leaks.Length > 0 && leaks.All(IsFailure))
            return false;

        // What one close returns tells more than where it stands: "if (ok) { …; Exit(); return true; } return false;".
        if (use.Closes.Any(close => ExitAfter(close) is ReturnStatementSyntax exit && IsSuccess(exit)) && !leaks.Any(IsSuccess))
            return false;
        return fallsOpen
            || leaks.Any(exit => !IsFailure(exit) && !IsConditional(exit))
            || use.Closes.All(close => IsOnFailure(close, leaks));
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
        finding.Fault is Fault.OpenAtExit or Fault.NotDisposed && finding.Witness is not (ThrowStatementSyntax or ThrowExpressionSyntax);

    private bool HoldsOpen(SyntaxNode node) => use.Opens.Any(open => node.Contains(open.Syntax));

    // The open's own result, the test that it stands under, or a local that is set with it under that test.
    private bool AsksIfOpened(ExpressionSyntax condition) =>
        _flow.TellsIfOpen(condition)
        || use.Opens.SelectMany(open => open.Syntax.Ancestors().OfType<IfStatementSyntax>()).Where(guard => !guard.Contains(condition))
            .Any(guard => SyntaxFactory.AreEquivalent(guard.Condition, condition) || SetsLocalOf(guard, condition));

    private bool SetsLocalOf(IfStatementSyntax guard, ExpressionSyntax condition) =>
        condition.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
            .Select(name => use.Model.GetSymbolInfo(name).Symbol).OfType<ILocalSymbol>()
            .Any(local => Names.UsesOf(local, Syntax.MemberOf(guard), use.Model).Where(Names.IsWrite).ToList() is [_, ..] writes
                && writes.TrueForAll(guard.Contains));

    private bool IsOnFailure(Site close, ReturnStatementSyntax[] leaks)
    {
        StatementSyntax? exit = ExitAfter(close);
        bool returnsFailure = exit is ReturnStatementSyntax returned && (IsFailure(returned) || (leaks.Any(IsSuccess) && !IsSuccess(returned)));
        return exit is ThrowStatementSyntax
            || returnsFailure
            || close.Syntax.Ancestors().OfType<CatchClauseSyntax>().Any(handler => !HoldsOpen(handler))
            || IsAllThatSuccessSkips(close);
    }

    // In "if (Reload()) return; Restore();" the return has no work to skip. It is there to skip the close.
    private bool IsAllThatSuccessSkips(Site close)
    {
        var place = StatementRange.Of(PairUse.OwnStatement(close)!);
        StatementSyntax? above = place.Siblings.Take(place.FirstIndex).LastOrDefault(statement => !IsOtherClose(statement));
        if (above is not IfStatementSyntax { Else: null } choice || choice.Condition.IsKind(SyntaxKind.LogicalNotExpression))
            return false;
        bool triesSomething = Footprints.Of(choice.Condition, use.Model) == Footprint.RunsCode || place.Rest.All(IsOtherClose);
        return triesSomething && choice.Statement.DescendantNodesAndSelf().OfType<ReturnStatementSyntax>()
            .Any(exit => _flow.Before(exit).MayBeOpen && !IsFailure(exit));
    }

    private bool IsOtherClose(StatementSyntax statement) =>
        use.Facts.Sites.Any(site => !site.IsOpen && PairUse.OwnStatement(site) == statement);

    // The return or throw that follows the close in its own block, or in one around that.
    private static StatementSyntax? ExitAfter(Site close) =>
        close.Syntax.Ancestors().TakeWhile(node => !Syntax.IsFunction(node)).OfType<StatementSyntax>()
            .SelectMany(statement => StatementRange.Of(statement).Rest).Select(Syntax.WithoutLabels)
            .FirstOrDefault(next => next is ReturnStatementSyntax or ThrowStatementSyntax);

    private bool IsSuccess(ReturnStatementSyntax exit) => ResultOf(exit)?.ConstantValue.Value is true;

    private bool IsFailure(ReturnStatementSyntax exit) => ResultOf(exit) switch
    {
        { ConstantValue: { HasValue: true, Value: null or false or < 0 or < 0L } } => true,
        var result => result is IDefaultValueOperation,
    };

    // What is returned, without the task around it. Of a tuple, the part that says whether it worked.
    private IOperation? ResultOf(ReturnStatementSyntax exit)
    {
        IOperation? result = (use.Model.GetOperation(exit) as IReturnOperation)?.ReturnedValue;
        while (PartOf(result) is { } part)
            result = part;
        return result;
    }

    private static IOperation? PartOf(IOperation? result) => result switch
    {
        IConversionOperation conversion => conversion.Operand,
        IInvocationOperation { TargetMethod.Name: "FromResult", Arguments: [var only] } => only.Value,
        IObjectCreationOperation { Type.Name: "ValueTask", Arguments: [var only] } => only.Value,
        ITupleOperation tuple => tuple.Elements.FirstOrDefault(element => element.Type?.SpecialType == SpecialType.System_Boolean),
        _ => null,
    };
}
