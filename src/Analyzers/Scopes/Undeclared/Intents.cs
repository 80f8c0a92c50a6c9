using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Reads from the code around an exit whether it is meant to leave an undeclared pair open.</summary>
internal sealed class Intents(BodySites sites)
{
    public IOperation? ResultAt(SyntaxNode? exit) =>
        sites.Operations.OfType<IReturnOperation>().FirstOrDefault(each => each.Syntax == exit)?.ReturnedValue;

    /// <summary>Whether the object is disposed by then, or a later call has taken the work over.</summary>
    public bool NoLongerMatters(SyntaxNode exit, Site open) =>
        !open.Pair.Has(PairOptions.Owned)
        && ChoiceAround(exit, open) is { Condition: var test }
        && (AsksIfDisposed(test) || AsksIfSuperseded(test, open));

    /// <summary>Whether it reads as "keep it on success, and undo it on failure".</summary>
    public bool KeepsOnSuccess(Site open, Site close, SyntaxNode exit)
    {
        bool closesOnFailure = MainPaths.ExitAfter(close) is IReturnOperation last && Conditions.IsFailure(last.ReturnedValue);
        IOperation? result = ResultAt(exit);
        bool givesFailure = Conditions.IsFailure(result);
        bool? hasSucceeded = ChoiceAround(exit, open) is { } choice
            ? OutcomeOfAttempt(choice.Condition, isTrue: choice.WhenTrue.Syntax.Contains(exit))
            : null;
        bool succeeds = (closesOnFailure || hasSucceeded == true) && !givesFailure;
        bool fails = !closesOnFailure && hasSucceeded == false;

        // A search of a tree leaves on its stack the way to what it has found.
        if (succeeds && hasSucceeded == true && Verbs.MayBeOfStack(open.Operation.Callee()?.Name ?? "") && result is not null)
            return true;

        // A search tries a value, keeps it at the first match, and puts the old one back if there was none.
        bool mayBeSearch = open.Pair.Basis == Basis.SavedValue && !givesFailure;
        return (succeeds || (!fails && SkipsOnlyClose(open, close, exit, loopsCount: !mayBeSearch)))
            && !open.Resource.Evidence!.MustCloseOnSuccess(open.Resource, sites);
    }

    /// <summary>Whether a branch or a handler cancels, resets or disposes the object that has the pair.</summary>
    public bool MayEndOtherwise(Resource resource) => sites.Operations.OfType<IInvocationOperation>().Any(call =>
        Verbs.MayEnd(call.TargetMethod.Name)
        && call.Syntax.SpanStart > resource.Opens[0].Syntax.SpanStart
        && call.Syntax.FirstAncestorOrSelf<BlockSyntax>() is { } block
        && !resource.Opens.Concat(resource.Closes).Any(half => block.Contains(half.Syntax))
        && (call.Instance is IInstanceReferenceOperation || sites.Paths.Of(call.Instance) == resource.Path));

    private static bool AsksIfDisposed(IOperation test) =>
        test.Syntax.DescendantTokens().Any(word => word.ValueText.EndsWith("disposed", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether null would tell of a success, as it does for an error or its text.</summary>
    private static bool MayBeError(ITypeSymbol? type) =>
        type is null or { SpecialType: SpecialType.System_String } || type.AndBases().Any(each => each.IsNamed("System", "Exception"));

    /// <summary>
    /// Whether a condition shows a call to have succeeded, by its giving true or an object.
    /// Null if it tests no call, or one that only asks the framework something.
    /// </summary>
    private bool? OutcomeOfAttempt(IOperation test, bool isTrue)
    {
        const int MostSteps = 8;
        bool outcome = isTrue;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            switch (test.Unwrap())
            {
                case ILocalReferenceOperation local when sites.Member.SoleValueOf(local.Local) is { } value:
                    test = value;
                    break;
                case IIsPatternOperation { Pattern: IConstantPatternOperation { Value: var constant }, Value: var tested }
                    when constant.IsNull() && !MayBeError(tested.Type):
                    (test, outcome) = (tested, !outcome);
                    break;
                case IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } comparison
                    when comparison.RightOperand.IsNull() && !MayBeError(comparison.LeftOperand.Unwrap().Type):
                    (test, outcome) = (comparison.LeftOperand, outcome == (comparison.OperatorKind == BinaryOperatorKind.NotEquals));
                    break;
                case IInvocationOperation { TargetMethod: var method } call when method.Name != "ConfigureAwait":
                    return Delegates.IsInvocation(call) || TypeNames.FirstPartOf(method.ContainingType) != "System" ? outcome : null;
                case IInvocationOperation { Instance: { } task }:
                    test = task;
                    break;
                case IAwaitOperation awaited:
                    test = awaited.Operation;
                    break;
                case IConditionalAccessOperation access:
                    test = access.WhenNotNull;
                    break;
                case IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } negation:
                    (test, outcome) = (negation.Operand, !outcome);
                    break;
                case IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } comparison
                    when comparison.RightOperand.Unwrap().ConstantValue.Value is bool truth:
                    (test, outcome) = (comparison.LeftOperand, outcome == truth == (comparison.OperatorKind == BinaryOperatorKind.Equals));
                    break;
                default:
                    return null;
            }
        }

        return null;
    }

    /// <summary>The innermost <c>if</c> around an exit, unless the open is in that too.</summary>
    private IConditionalOperation? ChoiceAround(SyntaxNode exit, Site open) =>
        exit.FirstAncestorOrSelf<IfStatementSyntax>() is { } statement && !statement.Contains(open.Syntax)
            ? sites.Operations.OfType<IConditionalOperation>().FirstOrDefault(choice => choice.Syntax == statement)
            : null;

    /// <summary>Whether it is the <c>mine != _latest</c> of a method that has made that field its own before it waited.</summary>
    private bool AsksIfSuperseded(IOperation test, Site open) =>
        sites.Body.IsAsync
        && test.Descendants().OfType<ILocalReferenceOperation>().Any()
        && test.Descendants().OfType<IFieldReferenceOperation>().Any(latest =>
            !latest.Field.Is(open.Operation.Children.First().Variable())
            && sites.Member.WritesTo(latest.Field.OriginalDefinition).Any(write => write.Syntax.SpanStart < FirstAwait));

    private int FirstAwait => sites.Operations.OfType<IAwaitOperation>().FirstOrDefault()?.Syntax.SpanStart ?? 0;

    private bool SkipsOnlyClose(Site open, Site close, SyntaxNode exit, bool loopsCount) => !sites.Operations.Any(work => work switch
    {
        ILoopOperation => loopsCount && work.Syntax.Contains(exit) && !work.Syntax.Contains(open.Syntax),
        IExpressionStatementOperation or IVariableDeclaratorOperation =>
            work.Syntax.SpanStart > exit.SpanStart && work.Syntax.Span.End < close.Syntax.SpanStart,
        _ => false,
    });
}
