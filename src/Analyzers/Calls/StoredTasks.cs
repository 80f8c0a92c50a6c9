using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Finds the calls whose task goes into a local or a local list, and is waited for while their locks are still
/// held.
/// </summary>
/// <param name="body">The body.</param>
/// <param name="fates">Tells what waits for a task.</param>
/// <param name="situationsAt">What is open at a call or an await.</param>
internal sealed class StoredTasks(Body body, TaskFates fates, Func<IOperation, IEnumerable<Situation>> situationsAt)
{
    /// <summary>The event as one that is awaited, if it is. A flow scope then counts only if it lasts until the wait.</summary>
    public CallEvent Settle(CallEvent call, IOperation operation)
    {
        if (call.Waiting != Waiting.Stored || LocalOf(fates.Of(operation).End) is not { } tasks)
            return call;
        TaskFate[] uses = [.. UsesOf(tasks).Where(use => use.Syntax.SpanStart >= operation.Syntax.Span.End).Select(fates.Of)];
        (TaskFate Fate, Situation Situation)[] waits =
        [
            .. from use in uses
               where use.Waiting == Waiting.Awaited
               from wait in situationsAt(use.End)
               where call.Situations.All(start => start.Held.All(held => StillHolds(wait, held)))
               select (use, wait),
        ];
        if (waits.Length == 0)
            return uses.Any(use => use.Waiting == Waiting.Returned) ? call with { Waiting = Waiting.Returned } : call;

        Restriction lasting = waits.Min(wait => wait.Situation.Cover.Flow);
        Situation UntilWait(Situation start) =>
            start.Cover.Flow > lasting ? start with { Cover = start.Cover with { Flow = lasting } } : start;
        return call with
        {
            Waiting = Waiting.Awaited,
            Blocks = !body.IsAsync && waits.Any(wait => wait.Fate.Blocks),
            Situations = call.Situations.Select(UntilWait).ToImmutableArray(),
        };
    }

    private static bool StillHolds(Situation wait, Held held) =>
        wait.Held.Any(other => other.Name == held.Name && other.TakenAt == held.TakenAt);

    private static ILocalSymbol? LocalOf(IOperation task) => task.Parent switch
    {
        IArgumentOperation { Parent: IInvocationOperation { Instance: { } list } } => list.Variable(),
        ISimpleAssignmentOperation { Target: IArrayElementReferenceOperation element } => element.ArrayReference.Variable(),
        _ => task.StoredIn(),
    } as ILocalSymbol;

    /// <summary>A loop's variable stands for the list that it goes through.</summary>
    private IEnumerable<IOperation> UsesOf(ILocalSymbol tasks) => body.Member.UsesOf(tasks)
        .SelectMany(use => use.Consumer() is IForEachLoopOperation loop ? loop.Locals.SelectMany(body.Member.UsesOf) : [use])
        .Where(use => body.Member.BodyOf(use) == body);
}
