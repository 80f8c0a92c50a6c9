using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells a close that ends the work from one that only takes the open back when something goes wrong.</summary>
internal static class MainPaths
{
    /// <summary>The first close below an open that every path runs, unless it leaves early.</summary>
    public static Site? CloseOf(Site open) => open.Resource.Closes
        .Where(close => close.Syntax.SpanStart > open.Syntax.SpanStart && close.SavedAt == open.SavedAt)
        .OrderBy(close => close.Syntax.SpanStart)
        .FirstOrDefault(close =>
            !IsConditional(close, open) && ExitAfter(close) is not IThrowOperation && !LeavesAtOnce(open, close));

    /// <summary>A close on a branch that shows the work to have succeeded.</summary>
    public static Site? CloseAfterSuccess(Site open, Member member)
    {
        Site[] closes = [.. open.Resource.Closes.Where(close => close.Syntax.SpanStart > open.Syntax.SpanStart)];
        IReturnOperation? OwnReturn(Site close) =>
            ExitAfter(close) is IReturnOperation exit
            && exit.Syntax.Parent == close.Syntax.FirstAncestorOrSelf<StatementSyntax>()?.Parent
                ? exit
                : null;
        bool ReturnsTrue(Site close) => OwnReturn(close) is { ReturnedValue.ConstantValue.Value: true };

        // One such branch could be a failure that is told by a result. Several are the ways in which the work can end.
        bool HasFoundResult(Site close) => closes.Length > 2
            && OwnReturn(close) is not null
            && Conditions.OfOnly(close).FirstOrDefault() is { Parent: IConditionalOperation choice } test
            && choice.WhenTrue.Syntax.Contains(close.Syntax)
            && FindsResult(test, open, member);
        return Array.Find(closes, close => ReturnsTrue(close) || HasFoundResult(close));
    }

    /// <summary>
    /// The first statement after a half that is more than a call or a declaration. With no test in between, an exit there
    /// is sure.
    /// </summary>
    public static IOperation? ExitAfter(Site half) => half.Operation.IsInFinally()
        ? null
        : half.Operation.AncestorsInFunction().OfType<IBlockOperation>()
            .SelectMany(block => block.Operations.Where(statement => statement.Syntax.SpanStart > half.Syntax.SpanStart))
            .FirstOrDefault(statement => statement is not (IExpressionStatementOperation or IVariableDeclarationGroupOperation));

    /// <summary><c>if (bad) { item.Done = true; continue; } item.Done = false;</c> sets one of two values.</summary>
    private static bool LeavesAtOnce(Site open, Site close) =>
        ExitAfter(open) is IReturnOperation { Kind: not OperationKind.YieldReturn } or IBranchOperation or IThrowOperation
        && ExitAfter(open)!.Syntax.SpanStart < close.Syntax.SpanStart
        && !close.Operation.IsInFinally();

    public static bool IsConditional(Site close, Site open) =>
        close.Operation.AncestorsInFunction().TakeWhile(outer => !IsInSameBranch(outer, open, close)).Any(outer => outer switch
        {
            IConditionalOperation choice => !ClosesEitherWay(choice, close.Resource) && !AsksIfOpened(choice, open, close),
            _ => outer is ICatchClauseOperation or ISwitchCaseOperation or ILoopOperation,
        });

    private static bool IsInSameBranch(IOperation outer, Site open, Site close) => outer.Syntax.Contains(open.Syntax)
        && (outer is not IConditionalOperation choice || choice.Condition.Syntax.Contains(open.Syntax)
            || choice.WhenTrue.Syntax.Contains(open.Syntax) == choice.WhenTrue.Syntax.Contains(close.Syntax));

    private static bool ClosesEitherWay(IConditionalOperation choice, Resource resource)
    {
        bool Closes(IOperation? branch) => resource.Closes.Exists(close => branch?.Syntax.Contains(close.Syntax) == true);
        return Closes(choice.WhenTrue) && Closes(choice.WhenFalse);
    }

    /// <summary>
    /// Whether a test repeats the one that the open stands under, or reads only a local that is set along with it.
    /// </summary>
    private static bool AsksIfOpened(IConditionalOperation choice, Site open, Site close)
    {
        if (choice.Syntax.Contains(open.Syntax))
            return false;
        IConditionalOperation[] guards =
            [.. open.Operation.AncestorsInFunction()
                .OfType<IConditionalOperation>()
                .Where(guard => !guard.Syntax.Contains(choice.Syntax))];
        bool IsRepeated(IConditionalOperation guard) =>
            guard.Condition.Syntax.IsEquivalentTo(choice.Condition.Syntax, topLevel: false)
            && guard.WhenTrue.Syntax.Contains(open.Syntax) == choice.WhenTrue.Syntax.Contains(close.Syntax);
        bool IsRecord(ILocalReferenceOperation local) => (open.Pair.Has(PairOptions.Owned) && local.Local.Is(open.Variable))
            || guards.SelectMany(guard => guard.Descendants()).Any(part => part.IsWritten() && local.Local.Is(part.Variable()));

        IOperation[] read =
            [.. choice.Condition.DescendantsAndSelf()
                .Where(part => part is ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation)];
        return guards.Any(IsRepeated) || (read is [ILocalReferenceOperation only] && IsRecord(only));
    }

    /// <summary>
    /// Whether a test is <c>page != null</c>, of a local that was filled since the open. An error is no result.
    /// </summary>
    private static bool FindsResult(IOperation test, Site open, Member member) =>
        IsTestForNotNull(test.Syntax)
        && test.Descendants().OfType<ILocalReferenceOperation>().FirstOrDefault()?.Local is { } result
        && result.Type.SpecialType != SpecialType.System_String
        && !result.Type.AndBases().Any(type => type.IsNamed("System", "Exception"))
        && member.UsesOf(result).All(use => use.Syntax.SpanStart > open.Syntax.SpanStart);

    private static bool IsTestForNotNull(SyntaxNode test) =>
        test.GetLastToken().IsKind(SyntaxKind.NullKeyword)
        && (test.IsKind(SyntaxKind.NotEqualsExpression) || test is IsPatternExpressionSyntax { Pattern: UnaryPatternSyntax });
}
