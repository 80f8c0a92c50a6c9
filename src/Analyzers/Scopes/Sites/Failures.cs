using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Works out from an open's arguments whether it can fail, throw or block.</summary>
internal static class Failures
{
    public static void Describe(Site site, PairOptions options, Member member, CancellationToken cancel)
    {
        IMethodSymbol open = site.Operation.Callee()!;
        ImmutableArray<IArgumentOperation> arguments = site.Operation.Arguments();
        bool isTry = (options & PairOptions.Try) != 0, isTimed = (options & PairOptions.Timed) != 0;
        IOperation? timeout = arguments.FirstOrDefault(argument => Timeouts.IsTimeout(argument.Parameter, isTimed, member.Sources))?.Value;
        site.Limits = (timeout, arguments.FirstOrDefault(argument => argument.CanCancel())?.Value);
        if (timeout is not null)
            timeout = Timeouts.Resolve(timeout, member, cancel);
        bool expires = timeout is not null && !Timeouts.IsInfinite(timeout);
        if (open.ReturnsVoid)
            site.Argument = arguments.FirstOrDefault(argument =>
                argument.Parameter is { RefKind: RefKind.Ref or RefKind.Out } flag && flag.Type.IsBoolean());
        bool reports = site.Argument is not null || open.ReturnType.Awaited().IsBoolean();

        bool hasLockFlag = site.Argument is not null && site.Pair.Has(PairOptions.Lock);
        if (reports && ((isTry && timeout is null) || ((isTry || isTimed) && expires)))
            site.Traits |= SiteTraits.CanFail;
        else if (isTry || isTimed || (options & PairOptions.Succeeds) != 0 || hasLockFlag)
            site.Traits |= SiteTraits.AlwaysSucceeds;
        if (arguments.Any(argument => argument.CanCancel()) || (expires && !reports))
            site.Traits |= SiteTraits.CanThrow;
        if (timeout is null ? isTry : Timeouts.IsZero(timeout))
            site.Traits |= SiteTraits.NeverBlocks;
        else if (expires && (isTry || timeout.Variable() is IParameterSymbol))
            site.Traits |= SiteTraits.MayNotBlock;

        if (isTry && !reports && !open.ReturnsVoid)
            site.Resource.GiveUp("its open reports failure in a result that is not a bool");
        if (site.Is(SiteTraits.CanFail) && reports)
            GiveUpIfJudgedElsewhere(site, member);
    }

    /// <summary>Whether an argument may have the flag with which the open opens nothing.</summary>
    public static bool MayBeSwitchedOff(Site site, string flag) => site.Operation.Arguments().Any(argument =>
        argument.Parameter?.Type.GetMembers(flag) is [IFieldSymbol { ConstantValue: IConvertible bits }]
        && (argument.Value.Number() is not { } given || (given & bits.ToInt64(null)) != 0));

    public static void GiveUpIfJudgedElsewhere(Site site, Member member)
    {
        if (IsJudgedElsewhere(site, member))
            site.Resource.GiveUp("other code is given the result of its open");
    }

    private static bool IsJudgedElsewhere(Site site, Member member)
    {
        if ((site.Argument?.Value.Variable() ?? site.Completion.StoredIn()) is not { } result)
            return IsPassed(site.Completion);
        if (result is IParameterSymbol { RefKind: not RefKind.None })
            return false;
        IOperation[] reads = member.UsesOf(result)
            .Where(use => use is not IVariableDeclaratorOperation && !use.IsWritten() && use.Parent != site.Argument)
            .ToArray();
        return reads.Length > 0 && reads.All(IsPassed);
    }

    private static bool IsPassed(IOperation truth)
    {
        while (truth.Consumer() is (IUnaryOperation or IBinaryOperation) and var combined)
            truth = combined;
        return truth.Consumer() is IArgumentOperation or ITupleOperation or IInvalidOperation or IDynamicInvocationOperation;
    }
}
