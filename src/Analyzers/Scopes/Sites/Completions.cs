using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Where a call takes effect.</summary>
/// <param name="At">The call itself, or the await or blocking wait around it. Null if nothing waits for its task there.</param>
/// <param name="CanGiveUp">Whether the wait has a deadline of its own, and throws when that passes.</param>
/// <param name="IsDropped">Whether the task is thrown away.</param>
internal readonly record struct Completion(IOperation? At, bool CanGiveUp = false, bool IsDropped = false);

/// <summary>Follows the task that a half returns to where it is waited for.</summary>
internal static class Completions
{
    public static void Find(Site site)
    {
        Completion completion = Of(site.Operation, mayBeReturned: site.IsOpen);
        site.Completion = completion.At ?? site.Operation;
        if (!site.IsOpen)
            return;
        if (completion.CanGiveUp)
            site.Traits |= SiteTraits.CanThrow;
        if (completion.IsDropped)
            site.Traits |= SiteTraits.CanFail;
        else if (completion.At is null)
            site.Resource.GiveUp("the task of its open is not waited for there");
    }

    /// <param name="call">A call of any type.</param>
    /// <param name="mayBeReturned">Whether to count <c>return call;</c> as waiting, which the caller then does.</param>
    public static Completion Of(IOperation call, bool mayBeReturned)
    {
        if (call.Type is not { } type || !(type.IsTask() || !type.GetMembers("GetAwaiter").IsEmpty))
            return new(call);

        IOperation task = call;
        bool canGiveUp = false;
        for (; (Adapter(task) ?? Deadline(task)) is { } adapted; task = adapted)
            canGiveUp |= adapted == Deadline(task) && adapted.Arguments.Any(CanGiveUp);
        IOperation? consumer = task.Consumer();
        bool waits = consumer is IAwaitOperation
            or IPropertyReferenceOperation { Property.Name: "Result" }
            or IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait", Arguments.IsEmpty: true };
        if (waits || (mayBeReturned && consumer is IReturnOperation { Kind: OperationKind.Return }))
            return new(waits ? consumer : task, canGiveUp);
        return new(null, IsDropped: consumer is IExpressionStatementOperation);
    }

    /// <summary>A <c>Task.WaitAsync</c>.</summary>
    private static IInvocationOperation? Deadline(IOperation task) =>
        task.Consumer() is IInvocationOperation { TargetMethod: { Name: "WaitAsync" } method } call && method.ContainingType.IsTask()
            ? call
            : null;

    private static bool CanGiveUp(IArgumentOperation argument) =>
        argument.CanCancel() || (argument.Value.Type.IsNamed("System", "TimeSpan") && !Timeouts.IsInfinite(argument.Value.Unwrap()));

    /// <summary>A call such as <c>ConfigureAwait</c>, which changes how a task is waited for but cannot give up on it.</summary>
    private static IInvocationOperation? Adapter(IOperation task) => task.Consumer() switch
    {
        IArgumentOperation { Parent: IInvocationOperation { Arguments.Length: 1 } extension }
            when extension.TargetMethod is { IsExtensionMethod: true, ReturnsVoid: false } => extension,
        IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter" } adapter => adapter,
        _ => null,
    };
}
