using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>How a body waits for the end of what a call starts.</summary>
internal enum WaitKind
{
    /// <summary>It does not, or it can give up.</summary>
    None,

    /// <summary>Its thread stands still until then.</summary>
    Blocks,
    Awaits,

    /// <summary>It leaves that to its caller.</summary>
    Returns,
}

/// <summary>Where and how a body waits for a call. Unlike a reclaim rule, a deadlock needs a wait that is certain.</summary>
internal readonly record struct Wait(WaitKind Kind, IOperation? At = null)
{
    private const int MostLocals = 3;

    public static bool IsAwaitable(ITypeSymbol? type) => type is not null && (type.IsTask() || !type.GetMembers("GetAwaiter").IsEmpty);

    /// <summary>The wait for a task, or for a sequence of tasks.</summary>
    public static Wait For(IOperation task, Body body) => For(task, body, MostLocals);

    private static Wait For(IOperation task, Body body, int locals)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        while (PassedOn(task) is { } whole)
            task = whole;
        return task.Consumer() switch
        {
            IAwaitOperation awaited => new(WaitKind.Awaits, awaited),
            IForEachLoopOperation { IsAsynchronous: true } loop => new(WaitKind.Awaits, loop),
            IReturnOperation { Kind: OperationKind.Return } when !body.IsAsync => new(WaitKind.Returns),
            IPropertyReferenceOperation { Property.Name: "Result" } result => new(WaitKind.Blocks, result),
            IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait" } wait when !HasDeadline(wait) => new(WaitKind.Blocks, wait),
            IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "WaitAll" } all } when !HasDeadline(all) =>
                new(WaitKind.Blocks, all),
            _ => locals > 0 && LocalFor(task) is { } local ? ForLocal(local, task, body, locals - 1) : default,
        };
    }

    private static Wait ForLocal(ILocalSymbol local, IOperation stored, Body body, int locals) => body.Member.UsesOf(local)
        .Where(use => use.Syntax.SpanStart >= stored.Syntax.Span.End && body.Member.BodyOf(use) == body)
        .Select(use => For(use, body, locals))
        .FirstOrDefault(wait => wait.Kind != WaitKind.None);

    /// <summary>The local that a task is stored in, or the local list that it is added to.</summary>
    private static ILocalSymbol? LocalFor(IOperation task) =>
        task.Consumer() is IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Add" } add }
            ? add.Instance.Variable() as ILocalSymbol
            : task.StoredIn() as ILocalSymbol;

    private static bool HasDeadline(IInvocationOperation wait) =>
        wait.Arguments.Any(argument => IsTimeout(argument.Value.Type) && !Timeouts.IsInfinite(argument.Value.Unwrap()));

    private static bool IsTimeout(ITypeSymbol? type) => type is not null && (type.IsInteger() || type.IsNamed("System", "TimeSpan"));

    /// <summary>The expression around a task that ends no sooner than the task.</summary>
    private static IOperation? PassedOn(IOperation task) => task.Consumer() switch
    {
        IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter" } adapter => adapter,
        IInvocationOperation { TargetMethod.Name: "ContinueWith" or "ToArray" } later => later,
        IInvocationOperation { TargetMethod.Name: "WaitAsync" } limited when !HasDeadline(limited) => limited,
        IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "WhenAll" or "ToList" or "ToArray" or "Unwrap" } all } =>
            all,
        IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "WithCancellation" or "ConfigureAwait" } stream } => stream,
        IArgumentOperation { Parent: IObjectCreationOperation wrapper } when wrapper.Type.IsTask() => wrapper,
        IArgumentOperation { Parent: IInvocationOperation { Arguments.Length: 1, TargetMethod.IsExtensionMethod: true } adapter }
            when IsAwaitable(adapter.Type) && !adapter.Type.IsTask() => adapter,
        IConditionalOperation { Type: not null } choice when choice.Condition != task => choice,
        IArrayInitializerOperation { Parent: { } array } => array,
        { } collection when collection.IsCollectionExpression() => collection,
        _ => null,
    };
}
