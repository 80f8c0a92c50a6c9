using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A function that a step runs.</summary>
/// <param name="Function">The method, lambda or local function.</param>
/// <param name="Receiver">The object that it runs on; for a handler, the one that has the event.</param>
internal sealed record Target(IMethodSymbol Function, Bound? Receiver)
{
    /// <summary>The frame that made the delegate, or that has the local function.</summary>
    public Frame? MadeIn { get; init; }

    public Handler? Handler { get; init; }

    /// <summary>Unknown if the step calls it itself, with its own arguments.</summary>
    public Running Running { get; init; }

    public bool IsNested => Function.MethodKind is MethodKind.AnonymousFunction or MethodKind.LocalFunction;
}

/// <summary>Tells which functions a step runs, given the chain of calls that has led to it.</summary>
internal sealed class Targets(Activities activities, Sketches sketches, CancellationToken cancel)
{
    /// <summary>Whether a step runs or passes on a delegate that one of some frames has made.</summary>
    public static bool CarriesDelegate(Frame frame, Step step, Func<Frame, bool> isMaker) =>
        step.Operation.Arguments().Select(argument => argument.Value)
            .Concat(Delegates.IsInvocation(step.Operation) ? [step.Instance!] : [])
            .Any(value => value.Type?.TypeKind == TypeKind.Delegate && OfDelegate(frame, value) is { MadeIn: { } maker } && isMaker(maker));

    public IEnumerable<Target> Of(Frame frame, Step step)
    {
        IOperation call = step.Operation;
        if (call is ILockOperation)
            return [];
        if (call is IForEachLoopOperation loop)
            return EnumeratorsOf(new(frame, loop.Collection.Unwrap()));
        if (Delegates.IsInvocation(call))
            return OfDelegate(frame, step.Instance!) is { } function ? [function] : new Subscribers(sketches, cancel).RunBy(frame, step);

        CallEvent described = activities.EventOf(call, frame.Body, cancel);
        if (described.IsHalf)
            return [];
        Running running = RunningOf(call, described, frame);
        if (running != Running.Unknown)
        {
            IEnumerable<Target?> handed = call.Arguments()
                .Where(argument => argument.Parameter?.OriginalDefinition.Type.TypeKind == TypeKind.Delegate)
                .Select(argument => OfDelegate(frame, argument.Value));
            return handed.OfType<Target>().Select(function => function with { Running = running });
        }

        Bound? receiver = step.Instance is { } instance ? new(frame, instance) : null;
        IMethodSymbol[] possible = WithoutDecorators([.. described.Targets.Where(target => CanRunOn(receiver, target, call))], frame, call);
        return
            from target in possible.Length <= Budget.MostTargets ? possible : []
            select new Target(target, receiver) { MadeIn = target.MethodKind == MethodKind.LocalFunction ? frame : null };
    }

    /// <summary>What an implementation reaches through its own interface is taken to be of its own kind.</summary>
    private static IMethodSymbol[] WithoutDecorators(IMethodSymbol[] targets, Frame frame, IOperation call)
    {
        if (targets.Length <= 1 || call.Callee()?.ContainingType.TypeKind != TypeKind.Interface)
            return targets;
        ITypeSymbol[] onChain = [.. frame.Stack.SelectMany(each => each.Body.Owner.ContainingType.AndBases())];
        bool IsOnChain(IMethodSymbol target) => Array.Exists(onChain, type => type.OriginalDefinition.Is(target.ContainingType));
        return Array.Exists(targets, IsOnChain) && !IsOnlyWrapped(frame, call) ? Array.FindAll(targets, IsOnChain) : targets;
    }

    /// <summary>A decorator's inner object can be of any kind.</summary>
    private static bool IsOnlyWrapped(Frame frame, IOperation call) =>
        call.Instance()?.Unwrap() is IParameterReferenceOperation or IMemberReferenceOperation { Instance: IInstanceReferenceOperation }
        && frame.Body.Owner.ContainingType.AllInterfaces.Any(call.Callee()!.ContainingType.Is);

    private static Target? OfDelegate(Frame frame, IOperation value)
    {
        Bound source = frame.SourceOf(value);
        Bound? receiver = Delegates.Source(source.Value)?.Instance() is { } instance ? new(source.Frame, instance) : null;
        return Delegates.FunctionOf(source.Value) is { } function ? new(function, receiver) { MadeIn = source.Frame } : null;
    }

    /// <summary>A virtual call cannot run the override of a sibling class, nor of a class that its field is never given.</summary>
    private bool CanRunOn(Bound? receiver, IMethodSymbol target, IOperation call)
    {
        if (call.Callee() is not { } callee || !callee.IsOverridable() || !call.IsVirtualCall())
            return true;
        if (!activities.Analysis.Dispatch.CanRun(target, callee, receiver?.Frame.SourceOf(receiver.Value).Value, cancel))
            return false;
        if (TypeOf(receiver) is not INamedTypeSymbol { TypeKind: TypeKind.Class } type)
            return true;
        bool mayBeSubclass = receiver!.Frame.SourceOf(receiver.Value).Value.Unwrap() is not IObjectCreationOperation;
        return target.Is(Dispatch.Implementation(type, callee.OriginalDefinition))
            || (mayBeSubclass && target.ContainingType.IsKindOf(type));
    }

    /// <summary>The narrowest type that an object is known to have.</summary>
    public static ITypeSymbol? TypeOf(Bound? receiver)
    {
        Bound? source = receiver?.Frame.SourceOf(receiver.Value);
        return source?.Value.Unwrap() switch
        {
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => source.Frame.ThisType,
            { Type: ITypeParameterSymbol parameter } => ArgumentFor(parameter, source.Frame.ThisType),
            var value => value?.Type,
        };
    }

    /// <summary>What a class gives for a type parameter of a base class; or else the class that it must derive from.</summary>
    private static ITypeSymbol ArgumentFor(ITypeParameterSymbol parameter, ITypeSymbol? self)
    {
        var declaring = self?.AndBases().FirstOrDefault(type => type.OriginalDefinition.Is(parameter.ContainingSymbol)) as INamedTypeSymbol;
        return declaring?.TypeArguments[parameter.Ordinal] as INamedTypeSymbol
            ?? parameter.ConstraintTypes.FirstOrDefault(constraint => constraint.TypeKind == TypeKind.Class)
            ?? parameter;
    }

    /// <summary>A query whose tasks are all waited for is enumerated by that wait.</summary>
    private Running RunningOf(IOperation call, CallEvent described, Frame frame) =>
        described.Running == Running.Unknown
        && !described.Delegates.IsEmpty
        && activities.Analysis.Library.Of(call) == Behaviour.Collection
        && Wait.For(call, frame.Body).Kind is WaitKind.Awaits or WaitKind.Blocks
            ? Running.AtOnce
            : described.Running;

    private IEnumerable<Target> EnumeratorsOf(Bound sequence) =>
        from target in sequence.Value.Type?.MethodNamed(WellKnownMemberNames.GetEnumeratorMethodName) is { } method
            ? activities.Analysis.Dispatch.TargetsOf(method, sequence.Value.Type, isVirtual: true)
            : []
        select new Target(target, sequence);
}
