using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Finds the calls whose task goes into a local, and is waited for while their locks are still held.</summary>
/// <param name="body">The body.</param>
/// <param name="library">Tells what waits for a task.</param>
/// <param name="situationsAt">What is open at a call or an await.</param>
internal sealed class StoredTasks(Body body, Library library, Func<IOperation, IEnumerable<Situation>> situationsAt)
{
    /// <summary>The event as one that is awaited, if it is. A flow scope then counts only if it lasts until the wait.</summary>
    public CallEvent Settle(CallEvent call, IOperation operation)
    {
        if (call.Waiting != Waiting.Stored || !operation.Type.IsTask() || operation.StoredIn() is not ILocalSymbol task)
            return call;
        Situation[] waits =
        [
            .. body.Member.UsesOf(task)
                .Where(use => use.Syntax.SpanStart >= operation.Syntax.Span.End && body.Member.BodyOf(use) == body)
                .Select(WaitFor)
                .OfType<IOperation>()
                .SelectMany(wait => situationsAt(wait).DefaultIfEmpty(new(default, ImmutableArray<Held>.Empty, KnownArguments.None)))
                .Where(wait => call.Situations.All(start => start.Held.All(held => StillHolds(wait, held)))),
        ];
        if (waits.Length == 0)
            return call;

        Restriction lasting = waits.Min(wait => wait.Cover.Flow);
        Situation UntilWait(Situation start) =>
            start.Cover.Flow > lasting ? start with { Cover = start.Cover with { Flow = lasting } } : start;
        return call with { Waiting = Waiting.Awaited, Situations = call.Situations.Select(UntilWait).ToImmutableArray() };
    }

    private static bool StillHolds(Situation wait, Held held) =>
        wait.Held.Any(other => other.Name == held.Name && other.TakenAt == held.TakenAt);

    /// <summary>The await or the blocking call that a task goes to, also by way of such as <c>Task.WhenAll</c>.</summary>
    private IOperation? WaitFor(IOperation task)
    {
        for (IOperation? step = task.Parent; step is not null; step = step.Parent)
        {
            if (step is IAwaitOperation || library.Of(step) == Behaviour.Waits)
                return step;
            bool passesItOn = step is IConversionOperation or IArgumentOperation or IArrayInitializerOperation or IArrayCreationOperation
                || step.IsCollectionExpression()
                || step is IInvocationOperation { TargetMethod.Name: "WhenAll" or "ConfigureAwait" or "GetAwaiter" or "AsTask" or "WaitAsync" };
            if (!passesItOn)
                break;
        }

        return null;
    }
}
