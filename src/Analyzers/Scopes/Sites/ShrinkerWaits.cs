using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells the opens that hold a shrinker up from the tries that let it give up quietly.</summary>
internal static class ShrinkerWaits
{
    public static bool Blocks(Site site, Member member, Surroundings around)
    {
        if (!site.IsOpen || !site.Pair.Has(PairOptions.Lock) || site.Is(SiteTraits.NeverBlocks | SiteTraits.Inlined))
            return false;
        if (site.Is(SiteTraits.Helper))
        {
            return !site.Is(SiteTraits.CanFail | SiteTraits.Captured)
                || (IsTimedHelper(site, member, around) && ThrowsOnFailure(site, member, around));
        }

        if (!site.Is(SiteTraits.MayNotBlock))
            return true;
        return !MayBeZero(site.Limits.Timeout, member, around) && (!site.Is(SiteTraits.CanFail) || ThrowsOnFailure(site, member, around));
    }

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
