using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Works out from an open's arguments whether it can fail, throw or block.</summary>
internal static class Failures
{
    public static void Describe(Site site, PairOptions options, Member member)
    {
        IMethodSymbol open = site.Operation.Callee()!;
        ImmutableArray<IArgumentOperation> arguments = site.Operation.Arguments();
        bool isTry = (options & PairOptions.Try) != 0, isTimed = (options & PairOptions.Timed) != 0;
        IOperation? timeout = arguments.FirstOrDefault(argument => IsTimeout(argument.Parameter))?.Value;
        if (timeout?.Variable() is { } variable)
            timeout = member.SoleValueOf(variable) ?? timeout;
        bool expires = timeout is not null && !IsInfinite(timeout);
        if (open.ReturnsVoid)
            site.Argument = arguments.FirstOrDefault(argument => argument.Parameter is { RefKind: RefKind.Ref or RefKind.Out } flag && flag.Type.IsBoolean());
        bool reports = site.Argument is not null || open.ReturnType.Awaited().IsBoolean();

        if (reports && ((isTry && timeout is null) || ((isTry || isTimed) && expires)))
            site.Traits |= SiteTraits.CanFail;
        else if (isTry || isTimed || (site.Argument is not null && site.Pair.Has(PairOptions.Lock)))
            site.Traits |= SiteTraits.AlwaysSucceeds;
        if (arguments.Any(IsCancellation) || (expires && !reports))
            site.Traits |= SiteTraits.CanThrow;
        if (timeout is null ? isTry : IsZero(timeout))
            site.Traits |= SiteTraits.NeverBlocks;
        else if (expires && (isTry || timeout.Variable() is IParameterSymbol))
            site.Traits |= SiteTraits.MayNotBlock;

        // Failure may show in a null result, or be dealt with by the code that the result is given to.
        if ((isTry && !reports && !open.ReturnsVoid) || (site.Is(SiteTraits.CanFail) && reports && IsJudgedElsewhere(site, member)))
            site.Resource.IsUnknowable = true;
    }

    private static bool IsTimeout(IParameterSymbol? parameter) => parameter is not null
        && (parameter.Type.IsNamed("System", "TimeSpan") || (parameter.Type.IsInteger() && parameter.Name.IndexOf("timeout", StringComparison.OrdinalIgnoreCase) >= 0));

    private static bool IsInfinite(IOperation timeout) =>
        timeout.Number() is -1 or int.MaxValue || NameOf(timeout) is "InfiniteTimeSpan" or "Infinite" || Span(timeout) == -1;

    private static bool IsZero(IOperation timeout) =>
        timeout.Number() == 0 || NameOf(timeout) is "Zero" or "0" || timeout.Unwrap() is IDefaultValueOperation || Span(timeout) == 0;

    /// <summary>The name that a timeout goes by; for a read-only field, that of its value.</summary>
    private static string? NameOf(IOperation timeout) => timeout.Variable() is IFieldSymbol { IsReadOnly: true } field && SourceBodies.ValueOf(field, CancellationToken.None) is { } value
        ? (value is InvocationExpressionSyntax { ArgumentList.Arguments: [{ } amount] } ? amount : (SyntaxNode)value).GetLastToken().ValueText
        : timeout.Variable()?.Name;

    private static double? Span(IOperation timeout) =>
        timeout.Unwrap() is { } span && span.Callee()?.ContainingType.Name == "TimeSpan" && span.Arguments().Where(argument => argument.ArgumentKind == ArgumentKind.Explicit).ToArray() is [{ } amount]
            ? amount.Value.Unwrap().Number() ?? amount.Value.Unwrap().ConstantValue.Value as double?
            : null;

    private static bool IsCancellation(IArgumentOperation argument) =>
        argument.Parameter?.Type.IsNamed("Threading", "CancellationToken") == true
        && argument.Value.Unwrap() is not (IDefaultValueOperation or IPropertyReferenceOperation { Property.Name: "None" } or IObjectCreationOperation { Arguments.IsEmpty: true });

    private static bool IsJudgedElsewhere(Site site, Member member)
    {
        if ((site.Argument?.Value.Variable() ?? site.Completion.StoredIn()) is not { } result)
            return IsPassed(site.Completion);
        IOperation[] reads = member.UsesOf(result).Where(use => use is not IVariableDeclaratorOperation && !use.IsWritten() && use.Parent != site.Argument).ToArray();
        return reads.Length > 0 && reads.All(IsPassed);

        static bool IsPassed(IOperation truth) => truth.Consumer() is { } consumer
            && (consumer is IArgumentOperation or ITupleOperation or IInvalidOperation or IDynamicInvocationOperation
                || (consumer is IUnaryOperation or IBinaryOperation && IsPassed(consumer)));
    }
}
