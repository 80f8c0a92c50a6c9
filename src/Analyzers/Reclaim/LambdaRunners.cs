using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>Tells when a method runs the lambda that it is given.</summary>
internal static class LambdaRunners
{
    /// <summary>Where a method invokes its delegate parameter, if it does nothing else with it.</summary>
    public static IOperation[] CallsOf(IParameterSymbol given, Body runner)
    {
        if (runner.IsIterator || (runner.Owner as IMethodSymbol)?.Parameters.ElementAtOrDefault(given.Ordinal) is not { } parameter)
            return [];
        IOperation[] uses = runner.Member.UsesOf(parameter).ToArray();
        return uses.All(use => use.Parent is IInvocationOperation && runner.Member.BodyOf(use) == runner) ? Array.ConvertAll(uses, use => use.Parent!) : [];
    }

    public static bool StartsWork(IInvocationOperation call) =>
        call.TargetMethod is { Name: "Run" or "StartNew", ContainingType: { } type } && (type.IsNamed("Tasks", "Task") || type.IsNamed("Tasks", "TaskFactory"));

    /// <summary>The framework's collections keep no lambda, and a query keeps it only until it is enumerated.</summary>
    public static bool RunsAtOnce(IInvocationOperation call)
    {
        INamedTypeSymbol type = call.TargetMethod.ContainingType;
        if (!type.IsNamed("Linq", "Enumerable"))
            return type.IsNamed("Generic", "List") || type.IsNamed("System", "Array") || type.IsNamed("Concurrent", "ConcurrentDictionary");
        while (call.Type?.Name is "IEnumerable" or "IOrderedEnumerable")
        {
            if (call.Consumer() is not IArgumentOperation { Parameter.Ordinal: 0, Parent: IInvocationOperation next })
                return call.Consumer() is IForEachLoopOperation;
            if (!next.TargetMethod.ContainingType.Is(type))
                return false;
            call = next;
        }

        return true;
    }
}
