using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>One thing that a path has done to a pair, and not undone.</summary>
/// <param name="Kind">What it did.</param>
/// <param name="Resource">To what.</param>
/// <param name="Site">The half; null for a query, and for what a callee only may have done.</param>
/// <param name="Fate">What has become of an open since.</param>
internal readonly record struct TraceStep(ChangeKind Kind, Resource Resource, Site? Site, Fate Fate = Fate.Open);

internal enum Fate
{
    Open,

    /// <summary>Its token was stored, or passed to other code.</summary>
    Escaped,

    /// <summary>An object or a delegate was made to close it.</summary>
    Entrusted,

    /// <summary>A callee may have closed it.</summary>
    Doubtful,
}

/// <summary>What one path has done to the pairs of the method's caller. Immutable.</summary>
/// <param name="Steps">Oldest first.</param>
/// <param name="Risk">That of the least likely exception on the path; none if there was no exception.</param>
/// <param name="GivesUpBy">The parameter on which a wait has given up.</param>
internal sealed record Trace(ImmutableArray<TraceStep> Steps, Risk Risk = Risk.None, int? GivesUpBy = null)
{
    public static Trace Empty { get; } = new(ImmutableArray<TraceStep>.Empty);

    /// <summary>The newest step of a kind on a resource, or -1.</summary>
    public int Find(ChangeKind kind, Resource resource) => Find(step => step.Kind == kind && step.Resource == resource);

    public int Find(Func<TraceStep, bool> fits)
    {
        int index = Steps.Length - 1;
        while (index >= 0 && !fits(Steps[index]))
            index--;
        return index;
    }

    public Trace Add(TraceStep step) => this with { Steps = Steps.Add(step) };

    public Trace RemoveAt(int index) => this with { Steps = Steps.RemoveAt(index) };

    public Trace With(Func<TraceStep, bool> fits, Fate fate) =>
        this with { Steps = Steps.Select(step => fits(step) && step.Fate < fate ? step with { Fate = fate } : step).ToImmutableArray() };

    public bool Equals(Trace? other) =>
        other is not null && Risk == other.Risk && GivesUpBy == other.GivesUpBy && Steps.SequenceEqual(other.Steps);

    public override int GetHashCode() => Steps.Aggregate((int)Risk, (hash, step) => unchecked((hash * 31) + step.GetHashCode()));
}
