using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Follows the calls made under one lock to where another is waited for, through bodies whose sketches lead there.</summary>
internal sealed class NestingSearch(Request request, LockClass outerClass, LockClass innerClass)
{
    private const int MostFrames = 200, MostDepth = 24;

    private readonly Targets _targets = new(request.Activities, request.Sketches, request.Cancel);

    /// <summary>The chains that start at one step of a root, shortest first.</summary>
    public IEnumerable<Nesting> From(Frame root, Step start)
    {
        HashSet<(SyntaxNode, SyntaxNode?, IMethodSymbol, bool)> seen = [];
        Queue<(Frame Frame, Step Step, Hold? Outer)> pending = new([(root, start, null)]);
        for (int frames = 0; pending.Count > 0;)
        {
            request.Cancel.ThrowIfCancellationRequested();
            (Frame frame, Step step, Hold? outer) = pending.Dequeue();
            outer ??= step.Held.Where(held => Is(outerClass, frame, held.Path)).Select(held => new Hold(frame, held)).LastOrDefault();
            if (!Matters(frame, step, outer))
                continue;
            if (outer is not null && step.BlocksOn is { } inner && Is(innerClass, frame, inner.Path) && IsWaitedFor(frame, step, outer))
                yield return new(outer, frame, step);

            foreach (Target target in _targets.Of(frame, step))
            {
                bool isNew = frames < MostFrames && seen.Add((step.Syntax, frame.Call?.Syntax, target.Function, frame.IsWaitedFor));
                if (!isNew || Enter(frame, step, target, outer) is not { } callee)
                    continue;
                frames++;
                foreach (Step next in callee.Steps.All)
                    pending.Enqueue((callee, next, outer));
            }
        }
    }

    private static bool IsRoot(Frame frame) => frame.Caller is null;

    /// <summary>Whether the frame is a delegate that the root has handed on, or is called by one.</summary>
    private static bool IsHandedByRoot(Frame frame) => frame.Stack.Any(each => each.IsMadeByRoot);

    /// <summary>Whether the holder of the outer lock waits for the end of what a step starts.</summary>
    private static bool WaitsForTask(Frame frame, Step step, Hold? outer)
    {
        Wait wait = Wait.For(step.Operation, frame.Body);
        if (frame != outer?.Frame)
            return wait.Kind == WaitKind.Blocks || (wait.Kind != WaitKind.None && frame.IsWaitedFor);

        // A task that is returned, or awaited after the release, goes on without the lock.
        return wait.At is { } at && (at.Syntax.Contains(step.Syntax) || frame.Steps.At(at)?.Held.Contains(outer.Lock) == true);
    }

    private static bool IsWaitedFor(Frame frame, Step step, Hold outer) =>
        !Wait.IsAwaitable(step.Operation.Type) || WaitsForTask(frame, step, outer);

    private static ImmutableArray<ParameterValue> ConstantsOf(
        ImmutableArray<IArgumentOperation> arguments, IOperation call, Frame caller, IMethodSymbol callee)
    {
        IEnumerable<ParameterValue> constants =
            from argument in arguments
            where argument.Parameter is { RefKind: RefKind.None } parameter && parameter.Ordinal < callee.Parameters.Length
            let value = caller.ValueOf(argument.Value)
            where value is not null
            select new ParameterValue(argument.Parameter!.Ordinal, value);
        if (callee.MethodKind == MethodKind.PropertySet
            && call.IsWritten()
            && caller.ValueOf(((IAssignmentOperation)call.Parent!).Value) is { } assigned)
        {
            constants = constants.Append(new(callee.Parameters.Length - 1, assigned));
        }

        return constants.ToImmutableArray();
    }

    private bool Is(LockClass lockClass, Frame frame, AccessPath path) => lockClass.Is(request.Objects.ClassOf(frame, path));

    private bool Matters(Frame frame, Step step, Hold? outer)
    {
        // Under a lock that a callee takes, only the root's delegates are the root's doing.
        if (outer is null || (!IsRoot(outer.Frame) && !IsHandedByRoot(frame)))
            return Targets.CarriesDelegate(frame, step, IsRoot);
        if (frame == outer.Frame)
            return true;
        bool isLeftBehind = frame.Body.IsAsync && !frame.IsWaitedFor && step.Syntax.Span.End > frame.Steps.FirstAwait;
        return !isLeftBehind && !step.Dropped.Any(path => Is(outerClass, frame, path));
    }

    private Frame? Enter(Frame caller, Step step, Target target, Hold? outer)
    {
        bool isMadeByRoot = target.MadeIn is { } maker && IsRoot(maker) && maker != caller;
        bool givesTask = Wait.IsAwaitable(target.Function.ReturnType) || target.Function is { IsAsync: true, ReturnsVoid: false };
        bool startsThread = target.Running == Running.OnAnotherThread;
        bool isWaitedFor = outer is null || ((givesTask || startsThread) && WaitsForTask(caller, step, outer));
        if ((outer is null && target.MadeIn is not null) || (startsThread && !isWaitedFor) || caller.Stack.Skip(MostDepth).Any())
            return null;
        if (BudgetIn(target, caller, step) is not { } budget || BodyOf(target) is not { } body)
            return null;

        // The task of StartNew ends at the first await of its function.
        bool endsEarly = startsThread && step.Operation.Type?.Awaited().IsTask() == true;
        ImmutableArray<IArgumentOperation> arguments = target.Running == Running.Unknown
            ? step.Operation.Arguments()
            : ImmutableArray<IArgumentOperation>.Empty;
        return new(request.StepsOf(body, ConstantsOf(arguments, step.Operation, caller, target.Function)))
        {
            Caller = caller,
            Call = step,
            Receiver = target.Receiver,
            Arguments = arguments,
            Closure = target.IsNested ? target.MadeIn : null,
            Handler = target.Handler,
            IsMadeByRoot = isMadeByRoot,
            ThisType = ThisTypeIn(target),
            IsWaitedFor = isWaitedFor && !endsEarly,
            MayBeOnOtherThread = outer is not null
                && (startsThread || caller.MayBeOnOtherThread || (caller != outer.Frame && step.Syntax.Span.End > caller.Steps.FirstAwait)),
            Budget = budget,
        };
    }

    private static ITypeSymbol? ThisTypeIn(Target target)
    {
        INamedTypeSymbol declared = target.Function.ContainingType;
        ITypeSymbol? known = target.IsNested ? target.MadeIn?.ThisType : target.Handler is null ? Targets.TypeOf(target.Receiver) : null;
        return known?.AndBases().Any(type => type.OriginalDefinition.Is(declared)) == true ? known : declared;
    }

    private Body? BodyOf(Target target) => target is { IsNested: true, MadeIn: { } maker }
        ? maker.Body.Member.BodyOf(target.Function)
        : request.Analysis.BodyOf(target.Function, request.Cancel);

    /// <summary>What is left of the budget in a callee, or null if that is not worth binding.</summary>
    private int? BudgetIn(Target target, Frame caller, Step step)
    {
        if (request.Sketches.Of(target.Function, request.Cancel) is not { } sketch)
            return null;
        if (target is { IsNested: true, MadeIn: { } maker })
            return maker.Budget;
        Frame payer = target.MadeIn ?? caller;
        int left = payer.Budget - Budget.CostOf(payer.Body.Owner.ContainingType, target.Function);
        bool MayBeInner(LockClass locked) => locked == innerClass || locked.Argument is not null;
        bool mayLeadThere = left >= 0 && request.Sketches.Reached(sketch, left, request.Cancel).Any(MayBeInner);

        // A sketch has the lock of a helper at the helper's call, and a delegate where it is made.
        bool isSeenFromCaller = request.Summaries.Of(target.Function).AllChanges.Any(LockClasses.OpensLock)
            || (target.MadeIn is null && Targets.CarriesDelegate(caller, step, _ => true));
        return mayLeadThere || isSeenFromCaller ? Math.Max(left - sketch.Weight, 0) : null;
    }
}
