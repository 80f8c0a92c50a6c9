namespace GfpScopes.Analyzers.Tests.Engines;

/// <summary>A generated storage engine: classes that share a pool, each with its own locks.</summary>
internal sealed record Engine(IReadOnlyList<Part> Parts)
{
    public IEnumerable<Routine> Routines => Parts.SelectMany(part => part.Routines);

    public IEnumerable<Gate> Gates => Parts.SelectMany(part => part.Gates);
}

/// <summary>One class.</summary>
internal sealed record Part(int Id, List<Gate> Gates, List<Routine> Routines);

internal enum GateKind
{
    Monitor,
    ReaderWriter,
    Semaphore,
}

/// <summary>A lock. Locks are taken in the order of their IDs, so only reclaim can deadlock.</summary>
/// <param name="Id">Its place in that order.</param>
/// <param name="Kind">Its type.</param>
/// <param name="ShrinkerNeeds">The needs of the shrinker that waits for it, if one does.</param>
/// <param name="IsInjected">Whether that shrinker is a class of its own, which is given the lock and alone has the mark.</param>
internal sealed record Gate(int Id, GateKind Kind, Gfp? ShrinkerNeeds, bool IsInjected);

/// <summary>One method.</summary>
internal sealed class Routine(int id, int part, bool isPublic, bool isAsync, List<Step> body)
{
    public int Id => id;

    public int Part => part;

    public bool IsPublic => isPublic;

    public bool IsAsync => isAsync;

    public List<Step> Body => body;

    /// <summary>The first lock in the order that it or a callee takes.</summary>
    public int LowestGate { get; } = Step.Flatten(body)
        .Select(step => (step as Locked)?.Gate.Id ?? (step as Call)?.Callee.LowestGate ?? int.MaxValue)
        .Min();
}

/// <summary>One statement.</summary>
internal abstract record Step
{
    public List<Step> Body { get; init; } = [];

    /// <summary>Where it starts, once it has been printed.</summary>
    public int Line { get; set; }

    public static IEnumerable<Step> Flatten(IEnumerable<Step> steps) => steps.SelectMany(step => Flatten(step.Body).Prepend(step));
}

internal enum RentForm
{
    WithMask,
    Plain,
    ThroughMemoryPool,
    ThroughPipe,
    ThroughSwitch,
    Async,
}

internal enum LockForm
{
    TryFinally,
    Statement,
    Guard,
    Helpers,
    Lambda,
    Awaited,
    AwaitedGuard,
}

internal enum Route
{
    Direct,
    Interface,
    Event,
}

/// <summary>What the caller does with a task.</summary>
internal enum Wait
{
    NoTask,
    Awaits,
    AwaitsLater,
    Blocks,
    Drops,
}

internal sealed record Rent(RentForm Form, Gfp Mask) : Step;

internal sealed record Locked(Gate Gate, LockForm Form) : Step;

internal sealed record Scope(Gfp Allows, bool Flows) : Step;

internal sealed record Call(Routine Callee, Route Route, Wait Wait) : Step;

internal sealed record TaskRun(Wait Wait) : Step;

internal sealed record ForEachLambda : Step;

internal sealed record Branch : Step;

internal sealed record Yield : Step;
