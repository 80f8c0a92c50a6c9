using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>An expression, with the frame that it is evaluated in.</summary>
internal sealed record Bound(Frame Frame, IOperation Value);

/// <summary>One body on a chain of calls, with what its caller gave it. The first on the chain is the root.</summary>
internal sealed class Frame(Steps steps)
{
    public static AccessPath Unknown { get; } = new(PathRoot.Unknown, ImmutableArray<ISymbol>.Empty);

    public Steps Steps => steps;

    public Body Body => steps.Body;

    public Frame? Caller { get; init; }

    /// <summary>The step of the caller that runs it.</summary>
    public Step? Call { get; init; }

    /// <summary>The object that it runs on, if that is known.</summary>
    public Bound? Receiver { get; init; }

    /// <summary>Empty if a library calls it.</summary>
    public ImmutableArray<IArgumentOperation> Arguments { get; init; } = ImmutableArray<IArgumentOperation>.Empty;

    /// <summary>For a lambda or a local function, the frame whose <c>this</c> and variables it shares.</summary>
    public Frame? Closure { get; init; }

    /// <summary>How it came to be the target of an event or a delegate field, if that is what runs it.</summary>
    public Handler? Handler { get; init; }

    /// <summary>Whether it is a delegate that the root has made, and another body runs.</summary>
    public bool IsMadeByRoot { get; init; }

    /// <summary>The narrowest type that its <c>this</c> is known to have.</summary>
    public ITypeSymbol? ThisType { get; init; }

    /// <summary>Whether the holder of the outer lock waits for its task.</summary>
    public bool IsWaitedFor { get; init; }

    /// <summary>Whether it may run on another thread than the one that took the outer lock.</summary>
    public bool MayBeOnOtherThread { get; init; }

    public int Budget { get; init; }

    /// <summary>This frame and its callers, up to the root.</summary>
    public IEnumerable<Frame> Stack
    {
        get
        {
            for (Frame? frame = this; frame is not null; frame = frame.Caller)
                yield return frame;
        }
    }

    /// <summary>A step of this frame, and the step at which each of its callers stands.</summary>
    public IEnumerable<(Frame Frame, Step Step)> Trail(Step last) =>
        Stack.Where(frame => frame.Caller is not null).Select(frame => (frame.Caller!, frame.Call!)).Prepend((this, last));

    /// <summary>What the caller passes for one of this body's parameters, unless the body changes it.</summary>
    public Bound? ArgumentFor(ISymbol? variable) =>
        variable is IParameterSymbol parameter && Body.Declares(parameter) && !Body.Member.WritesTo(parameter).Any()
        && Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == parameter.Ordinal) is { } passed
            ? new(Caller!, passed.Value)
            : null;

    /// <summary>The constant that an expression is, also by way of a variable that a lambda has captured.</summary>
    public IntSet? ValueOf(IOperation value) =>
        steps.ValueOf(value) ?? (SourceOf(value) is var source && source.Frame != this ? source.Frame.Steps.ValueOf(source.Value) : null);

    /// <summary>The expression that a value comes from, through locals and parameters.</summary>
    public Bound SourceOf(IOperation value)
    {
        const int MostSteps = 16;
        Bound source = new(this, value);
        for (int steps = 0; steps < MostSteps && source.Value.Variable() is (ILocalSymbol or IParameterSymbol) and var variable; steps++)
        {
            Frame frame = source.Frame;
            while (!frame.Body.Declares(variable) && frame.Closure is { } outer)
                frame = outer;
            Bound? earlier = frame.Body.Member.SoleValueOf(variable) is { } initial ? new(frame, initial) : frame.ArgumentFor(variable);
            if (earlier is null)
                break;
            source = earlier;
        }

        return source;
    }
}
