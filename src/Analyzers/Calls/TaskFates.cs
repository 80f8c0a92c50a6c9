using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Where a task ends up, within one expression.</summary>
/// <param name="Waiting">What becomes of it.</param>
/// <param name="End">The await or the call that waits for it, or the value that is stored.</param>
internal readonly record struct TaskFate(Waiting Waiting, IOperation End)
{
    /// <summary>Whether the thread itself waits, rather than an <c>await</c>.</summary>
    public bool Blocks => Waiting == Waiting.Awaited && End is not IAwaitOperation;
}

/// <summary>Follows a task through all that only wraps or gathers it, such as <c>ConfigureAwait</c> and <c>Task.WhenAll</c>.</summary>
internal sealed class TaskFates(ScopeAnalysis analysis, CancellationToken cancel)
{
    /// <summary>Whether it is a task, an awaiter, or a collection of tasks.</summary>
    public static bool Carries(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.IsTask(),
        INamedTypeSymbol named => named.IsTask()
            || named.TypeArguments.Any(argument => argument.IsTask())
            || (named.ContainingNamespace?.Name == "CompilerServices" && named.Name.Contains("Await")),
        _ => false,
    };

    /// <summary>A call that gives no task is over when it returns.</summary>
    public TaskFate OfResult(IOperation call) =>
        Carries(call.Type) || call.Type is ITypeParameterSymbol ? Of(call) : new(Waiting.Awaited, call);

    public TaskFate Of(IOperation task)
    {
        for (; task.Parent is { } outer; task = outer)
        {
            if (outer is IArgumentOperation { Parent: { } call })
                outer = call;
            if (outer is IAwaitOperation || Waits(outer))
                return new(Waiting.Awaited, outer);
            if (outer is IReturnOperation { Kind: OperationKind.Return })
                return new(Waiting.Returned, task);
            if (outer is IExpressionStatementOperation or IAssignmentOperation { Target: IDiscardOperation })
                return new(Waiting.Dropped, task);
            if (!PassesOn(outer))
                break;
        }

        return new(Waiting.Stored, task);
    }

    private static bool PassesOn(IOperation outer) =>
        outer is IConversionOperation or IParenthesizedOperation or IArrayInitializerOperation
        || (outer is not (IAssignmentOperation or ISymbolInitializerOperation) && Carries(outer.Type));

    /// <summary>
    /// A method in source, such as a hand-written <c>RunSync</c>, is taken to wait for its task if it waits for
    /// any.
    /// </summary>
    private bool Waits(IOperation call) => analysis.Library.Of(call) == Behaviour.Waits
        || (call is IInvocationOperation { TargetMethod: { IsAsync: false } callee }
            && !Carries(call.Type)
            && analysis.Sources.BodyOf(callee, cancel).Descendants().Any(each => analysis.Library.Of(each) == Behaviour.Waits));
}
