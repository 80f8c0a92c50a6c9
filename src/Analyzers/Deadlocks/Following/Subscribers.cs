using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells which handlers run when a step raises an event, or invokes a delegate field.</summary>
internal sealed class Subscribers(Sketches sketches, CancellationToken cancel)
{
    private SourceBodies Sources => sketches.Analysis.Sources;

    public IEnumerable<Target> RunBy(Frame frame, Step step)
    {
        Bound invoked = frame.SourceOf(step.Instance!);
        IOperation named = (invoked.Value.Unwrap() as IConditionalAccessInstanceOperation)?.Accessed() ?? invoked.Value;
        if (named.Unwrap() is not IMemberReferenceOperation { Member.OriginalDefinition: var raised } reference)
            return [];

        Bound? raiser = reference.Instance is null ? null : new(invoked.Frame, reference.Instance);
        return
            from member in sketches.Analysis.Types.DeclaredIn(raised.ContainingType, raised.Name).Take(1)
            from handler in sketches.HandlersOf(member, cancel)
            let value = AddedBy(handler, raised, HolderOf(raiser))
            let function = Delegates.FunctionOf(value)
            where function is not null && !IsRemovedOnTheWay(function, raised, frame, step)
            let isOwn = Delegates.Source(value)!.Instance() is null or IInstanceReferenceOperation
            select isOwn ? new Target(function, raiser) { Handler = handler } : new Target(function, null);
    }

    private static ISymbol? HolderOf(Bound? raiser) =>
        raiser?.Frame.Steps.Sites.Paths.Of(raiser.Value) is { } path ? Objects.InRoot(raiser.Frame, path).Holder : null;

    /// <summary>Whether a body on the chain has <c>Changed -= handler;</c> as its last word on that event.</summary>
    private static bool IsRemovedOnTheWay(IMethodSymbol handler, ISymbol raised, Frame frame, Step step) =>
        frame.Trail(step).Any(each => each.Frame.Body.Operations.OfType<IEventAssignmentOperation>().LastOrDefault(change =>
            change.Syntax.Span.End <= each.Step.Syntax.SpanStart
            && raised.Is((change.EventReference as IEventReferenceOperation)?.Event.OriginalDefinition)
            && handler.Is(Delegates.FunctionOf(change.HandlerValue))) is { Adds: false });

    /// <summary>The delegate that a handler stands for. Null if it is given to another member, or to that of another object.</summary>
    private IOperation? AddedBy(Handler handler, ISymbol raised, ISymbol? holder)
    {
        if (Sources.OperationAt(handler.Subscription.Qualified(), cancel) is not IMemberReferenceOperation use
            || !raised.Is(use.Member.OriginalDefinition))
        {
            return null;
        }

        if (handler.Argument is { } argument)
        {
            var passed = Sources.OperationAt(argument, cancel) as IArgumentOperation;
            return holder is not null && holder.Is(passed?.Parent?.StoredIn()) ? passed!.Value : null;
        }

        return new Identities(Sources).AreTwoObjects(holder, use.Instance.Variable())
            ? null
            : (use.Parent as IEventAssignmentOperation)?.HandlerValue ?? (use.Parent as IAssignmentOperation)?.Value;
    }
}
