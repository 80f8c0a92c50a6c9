namespace GfpScopes.Analyzers.Scopes;

/// <summary>What pairs add to a path graph. A <see cref="Site"/> is one too: its open or its close.</summary>
internal abstract class PairEvent;

/// <summary>A query gave this answer.</summary>
internal sealed class Answered(Resource resource, bool isOpen) : PairEvent
{
    public Resource Resource => resource;

    public bool IsOpen => isOpen;

    public override string ToString() => $"finds {resource.Pair.Name} on {resource.Path} {(isOpen ? "open" : "closed")}";
}

/// <summary>The event's operand is disposed, by this call.</summary>
internal sealed class Disposed(IOperation call) : PairEvent
{
    public IOperation Call => call;

    public override string ToString() => "disposes";
}

[Flags]
internal enum Effect
{
    None = 0,

    /// <summary>May leave the pair open.</summary>
    Opens = 1,

    /// <summary>May close a pair that it did not open.</summary>
    Closes = 2,

    /// <summary>Makes an object or a delegate whose job is to close it.</summary>
    Entrusts = 4,
}

/// <summary>Code that is not followed exactly runs, or is handed on.</summary>
internal sealed class MayChange(Resource resource, Effect effect) : PairEvent
{
    public Resource Resource => resource;

    public Effect Effect => effect;

    /// <summary>Where that code is likely to throw before it closes.</summary>
    public Location? SkippedAt { get; init; }

    public override string ToString() => $"maybe {effect} {resource.Pair.Name} on {resource.Path}";
}

/// <summary>A wait gives up, because of the timeout or the cancellation token in one of the body's parameters.</summary>
internal sealed class GaveUp(int ordinal) : PairEvent
{
    public int Ordinal => ordinal;

    public override string ToString() => $"gives up by #{ordinal}";
}

/// <summary>A call whose surroundings the mask and reclaim rules want to know. The operands are its masks.</summary>
internal sealed class Probed(IOperation call) : PairEvent
{
    public IOperation Call => call;

    public override string ToString() => "calls";
}
