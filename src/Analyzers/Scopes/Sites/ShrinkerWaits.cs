using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells the opens that hold a shrinker up from the tries that let it give up quietly.</summary>
internal static class ShrinkerWaits
{
    public static bool Blocks(Site site, Member member, Surroundings around)
    {
        if (!site.IsOpen || !site.Pair.Has(PairOptions.Lock) || site.Is(SiteTraits.Inlined))
            return false;
        if (site.Is(SiteTraits.CanFail) && IsRetriedForEver(site))
            return true;
        if (site.Is(SiteTraits.NeverBlocks) || CatchesItsTimeout(site))
            return false;
        if (site.Is(SiteTraits.Helper))
        {
            return !site.Is(SiteTraits.CanFail | SiteTraits.Captured)
                || (IsTimedHelper(site, member, around) && ThrowsOnFailure(site, member, around));
        }

        if (!site.Is(SiteTraits.MayNotBlock))
            return true;
        if (MayBeZero(site.Limits.Timeout, member, around))
            return false;
        return IsAlwaysGivenInfinite(site.Limits.Timeout, member, around)
            || !site.Is(SiteTraits.CanFail)
            || ThrowsOnFailure(site, member, around);
    }

    /// <summary><c>while (!TryEnter()) Yield();</c></summary>
    private static bool IsRetriedForEver(Site site) =>
        site.Completion.Parent is IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, Parent: IWhileLoopOperation loop }
        && !loop.Body.DescendantsAndSelf().Any(exit =>
            exit is IReturnOperation or IBranchOperation { BranchKind: not BranchKind.Continue });

    /// <summary>Whether a wait throws when its time is up, and a handler takes that quietly.</summary>
    private static bool CatchesItsTimeout(Site site) =>
        !site.Is(SiteTraits.CanFail)
        && site.Limits.Timeout is { } timeout
        && !Timeouts.IsInfinite(timeout.Unwrap())
        && site.Operation.AncestorsInFunction().Any(outer => outer.Parent is ITryOperation attempt
            && attempt.Body == outer
            && attempt.Catches.Any(handler => !handler.Descendants().Any(each => each is IThrowOperation)));

    private static bool IsAlwaysGivenInfinite(IOperation? timeout, Member member, Surroundings around) =>
        timeout.Variable() is IParameterSymbol parameter
        && new Origins(member.Sources, around.Cancel).GivenTo(parameter).ToArray() is { Length: > 0 } passed
        && Array.TrueForAll(passed, Timeouts.IsInfinite);

    private static bool IsTimedHelper(Site site, Member member, Surroundings around) =>
        site.Operation.Arguments().Any(argument =>
            Timeouts.IsTimeout(argument.Parameter, isTimed: false, member.Sources) && !MayBeZero(argument.Value, member, around));

    /// <summary>A parameter may be zero unless its callers are in sight and show otherwise.</summary>
    private static bool MayBeZero(IOperation? timeout, Member member, Surroundings around)
    {
        IOperation? value = timeout is null ? null : Timeouts.Resolve(timeout, member, around.Cancel);
        if (value.Variable() is not IParameterSymbol { ContainingSymbol: IMethodSymbol method } parameter)
            return value is null || Timeouts.IsZero(value);
        IOperation[] passed = [.. new Origins(member.Sources, around.Cancel).GivenTo(parameter)];
        return (passed.Length == 0 && method.MethodKind != MethodKind.Constructor)
            || passed.Any(each => Timeouts.IsZero(Timeouts.Resolve(each, member, around.Cancel)));
    }

    private static bool ThrowsOnFailure(Site site, Member member, Surroundings around)
    {
        ISymbol? flag = site.Argument?.Value.Variable() ?? site.Completion.StoredIn();
        IEnumerable<IOperation> results = flag is ILocalSymbol ? member.UsesOf(flag) : [site.Completion];
        return results.Any(result => Throws(RunOnFailure(result), around));
    }

    /// <summary>The code that a test of a try's result runs next if that is false.</summary>
    private static IOperation? RunOnFailure(IOperation result)
    {
        bool isNegated = false;
        for (; result.Consumer() is { } outer && FlipsTruth(outer, isNegated) is { } flips; result = outer)
            isNegated ^= flips;
        if (result.Consumer() is not IConditionalOperation test || test.Condition.Unwrap() != result)
            return null;
        if (isNegated || test.WhenFalse is not null)
            return isNegated ? test.WhenTrue : test.WhenFalse;
        return LastIn(test.WhenTrue) is IReturnOperation && test.Parent is IBlockOperation block ? block : null;
    }

    /// <summary>Null if the failure alone does not decide the operation's value.</summary>
    private static bool? FlipsTruth(IOperation operation, bool isTrueOnFailure) => operation switch
    {
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } => true,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals } test when test.RightOperand.Number() is { } truth => truth == 0,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr } when isTrueOnFailure => false,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } test
            when !isTrueOnFailure || test.LeftOperand is IUnaryOperation { Operand: IPropertyReferenceOperation } => false,
        _ => null,
    };

    private static IOperation? LastIn(IOperation? code) => code is IBlockOperation block ? block.Operations.LastOrDefault() : code;

    private static bool Throws(IOperation? code, Surroundings around) => LastIn(code)?.Unwrap() switch
    {
        IThrowOperation => true,
        IExpressionStatementOperation { Operation: IInvocationOperation call } =>
            around.Analysis.Endings.Of(call.TargetMethod, around.Cancel) != Ending.Returns,
        _ => false,
    };
}
