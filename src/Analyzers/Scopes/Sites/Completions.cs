using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds where a half that returns a task takes effect.</summary>
internal static class Completions
{
    public static void Find(Site site)
    {
        if (site.Operation.Type is not { } type || !(type.IsTask() || !type.GetMembers("GetAwaiter").IsEmpty))
            return;

        IOperation task = site.Operation;
        for (; (Adapter(task) ?? Deadline(task)) is { } adapted; task = adapted)
        {
            if (site.IsOpen && adapted == Deadline(task) && adapted.Arguments.Any(CanGiveUp))
                site.Traits |= SiteTraits.CanThrow;
        }

        IOperation? consumer = task.Consumer();
        if (consumer is IAwaitOperation or IPropertyReferenceOperation { Property.Name: "Result" } or IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait", Arguments.IsEmpty: true })
            site.Completion = consumer;
        else if (site.IsOpen && consumer is IExpressionStatementOperation)
            site.Traits |= SiteTraits.CanFail;
        else if (site.IsOpen)
            site.Resource.IsUnknowable = true;
    }

    /// <summary>A <c>Task.WaitAsync</c>, which throws when it gives up, with the pair not open.</summary>
    private static IInvocationOperation? Deadline(IOperation task) =>
        task.Consumer() is IInvocationOperation { TargetMethod: { Name: "WaitAsync" } method } call && method.ContainingType.IsTask()
            ? call
            : null;

    private static bool CanGiveUp(IArgumentOperation argument) =>
        argument.CanCancel() || (Timeouts.IsTimeout(argument.Parameter) && !Timeouts.IsInfinite(argument.Value.Unwrap()));

    /// <summary>A call such as <c>ConfigureAwait</c>, which changes how a task is waited for but cannot give up on it.</summary>
    private static IInvocationOperation? Adapter(IOperation task)
    {
        IOperation? consumer = task.Consumer();
        if (consumer is IArgumentOperation { Parameter.Ordinal: 0, Parent: IInvocationOperation { TargetMethod.IsExtensionMethod: true, Arguments.Length: 1 } extension })
            return extension.TargetMethod.ReturnsVoid ? null : extension;
        return consumer is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter" } adapter ? adapter : null;
    }
}
