namespace GfpScopes.Analyzers.Symbols;

/// <summary>What a method does with a delegate that it is given.</summary>
[Flags]
internal enum DelegateUse
{
    None = 0,

    /// <summary>Invokes it, or passes it to another method.</summary>
    MayRun = 1,

    /// <summary>Does that where an exception can get out.</summary>
    MayThrow = 2,

    /// <summary>Invokes it exactly once whenever it returns, and catches nothing.</summary>
    RunsOnce = 4,

    /// <summary>Stores it, returns it, or uses it in a lambda.</summary>
    Keeps = 8,
}

/// <summary>Follows delegates to the functions that they are made from, and into the methods that run them.</summary>
internal static class Delegates
{
    public static bool IsInvocation(IOperation call) => call.Callee()?.MethodKind == MethodKind.DelegateInvoke;

    /// <summary>The lambda or the method group that a value is made from.</summary>
    public static IOperation? Source(IOperation? value) => (value?.Unwrap() as IDelegateCreationOperation)?.Target;

    public static IMethodSymbol? FunctionOf(IOperation? value) => Source(value) switch
    {
        IAnonymousFunctionOperation lambda => lambda.Symbol,
        IMethodReferenceOperation reference => reference.Method.OriginalDefinition,
        _ => null,
    };

    /// <summary>The functions in source that are assigned or added to a field, a property or an event.</summary>
    public static IEnumerable<IMethodSymbol> TargetsOf(ISymbol member, SourceBodies sources, CancellationToken cancel)
    {
        IEnumerable<IOperation?> added = sources.ReferencesAnywhere(member, cancel).Select(use => use.Parent switch
        {
            IEventAssignmentOperation { Adds: true } handler => handler.HandlerValue,
            ICompoundAssignmentOperation { OperatorKind: not BinaryOperatorKind.Add } => null,
            IAssignmentOperation assignment when assignment.Target == use => assignment.Value,
            _ => null,
        });
        IOperation? initial = sources.ValueOf(member, cancel) is { } value ? sources.OperationAt(value, cancel) : null;
        return added.Append(initial?.Parent as IDelegateCreationOperation ?? initial)
            .Select(FunctionOf)
            .OfType<IMethodSymbol>()
            .Where(sources.Owns);
    }

    public static DelegateUse UseOf(IMethodSymbol method, int ordinal, SourceBodies sources, CancellationToken cancel)
    {
        if (sources.BodyOf(method, cancel) is not { } body || sources.IsIterator(method, cancel))
            return DelegateUse.Keeps;

        IOperation? function = body as ILocalFunctionOperation;
        IOperation[] own = [.. body.Descendants().Where(operation => operation.EnclosingFunction() == function)];
        bool IsAsked(IParameterSymbol parameter) =>
            parameter.Ordinal == ordinal && parameter.ContainingSymbol is IMethodSymbol owner && IsSame(owner, method);
        IOperation[] uses =
            [.. body.Descendants().OfType<IParameterReferenceOperation>().Where(use => IsAsked(use.Parameter))];
        DelegateUse found =
            uses.Aggregate(DelegateUse.None, (all, use) => all | (use.EnclosingFunction() == function ? UseAt(use) : DelegateUse.Keeps));
        bool runsOnce = uses is [{ Parent: IInvocationOperation invocation }]
            && (found & DelegateUse.Keeps) == 0
            && RunsAlways(invocation, own);
        return runsOnce ? found | DelegateUse.RunsOnce : found;
    }

    private static bool IsSame(IMethodSymbol owner, IMethodSymbol method) =>
        owner.Is(method.PartialImplementationPart ?? method) || owner.Is(method);

    private static DelegateUse UseAt(IOperation use)
    {
        IOperation? consumer = use.Consumer();
        if (consumer is IBinaryOperation or IIsPatternOperation or INameOfOperation)
            return DelegateUse.None;

        // To a List<Action>, a delegate is only an item.
        bool isPassed = consumer is IArgumentOperation { Parent: IInvocationOperation } argument
            && argument.Parameter?.OriginalDefinition.Type.TypeKind == TypeKind.Delegate;
        if (!isPassed && consumer is not (IInvocationOperation or IConditionalAccessOperation))
            return DelegateUse.Keeps;
        bool isShielded = use.AncestorsInFunction()
            .Any(outer => outer.Parent is ITryOperation attempt && attempt.Body == outer && attempt.CatchesAll());
        return isShielded ? DelegateUse.MayRun : DelegateUse.MayRun | DelegateUse.MayThrow;
    }

    private static bool RunsAlways(IOperation call, IOperation[] own)
    {
        bool isConditional = call.AncestorsInFunction().Any(outer => outer
            is IConditionalOperation or ILoopOperation or ISwitchOperation or ISwitchExpressionOperation or ICoalesceOperation
            or IConditionalAccessOperation or IBinaryOperation or ITryOperation { Catches.IsEmpty: false });
        bool IsEarlierExit(IOperation exit) =>
            exit is IReturnOperation or IBranchOperation && exit.Syntax.Span.End <= call.Syntax.SpanStart;
        return !isConditional && !own.Any(IsEarlierExit);
    }
}
