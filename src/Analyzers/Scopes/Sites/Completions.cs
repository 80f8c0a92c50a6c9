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
        while (Adapter(task) is { } adapted)
            task = adapted;
        IOperation? consumer = task.Consumer();
        if (consumer is IAwaitOperation or IPropertyReferenceOperation { Property.Name: "Result" } or IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait", Arguments.IsEmpty: true })
            site.Completion = consumer;
        else if (site.IsOpen && consumer is IExpressionStatementOperation)
            site.Traits |= SiteTraits.CanFail;
        else if (site.IsOpen)
            site.Resource.IsUnknowable = true;
    }

    /// <summary>A call such as <c>ConfigureAwait</c>, which changes how a task is waited for but cannot give up on it.</summary>
    private static IInvocationOperation? Adapter(IOperation task)
    {
        IOperation? consumer = task.Consumer();
        if (consumer is IArgumentOperation { Parameter.Ordinal: 0, Parent: IInvocationOperation { TargetMethod.IsExtensionMethod: true, Arguments.Length: 1 } extension })
            return extension.TargetMethod.ReturnsVoid ? null : extension;
        return consumer is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter" } adapter ? adapter : null;
    }
}
