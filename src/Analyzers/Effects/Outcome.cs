using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Effects;

/// <summary>The values that one parameter has.</summary>
internal readonly record struct ParameterValue(int Ordinal, IntSet Set)
{
    public override string ToString() => $"#{Ordinal} in {Set}";
}

/// <summary>One way out of a method, with what it has done to its caller's pairs by then.</summary>
/// <param name="Changes">In order. An open and the close that ends it cancel out.</param>
internal sealed record Outcome(ImmutableArray<Change> Changes)
{
    /// <summary>How likely the exception is, or none if the method returns.</summary>
    public Risk Risk { get; init; }

    public bool Throws => Risk != Risk.None;

    /// <summary>For messages: one place where the exception starts.</summary>
    public Location? ThrownAt { get; init; }

    public IntSet Result { get; init; } = IntSet.All;

    /// <summary>The arguments that lead this way.</summary>
    public ImmutableArray<ParameterValue> Given { get; init; } = ImmutableArray<ParameterValue>.Empty;

    /// <summary>What it leaves in its <c>ref bool</c> and <c>out bool</c> parameters.</summary>
    public ImmutableArray<ParameterValue> Flags { get; init; } = ImmutableArray<ParameterValue>.Empty;

    /// <summary>The timeout or the cancellation token on which a wait has given up, if that is a parameter.</summary>
    public int? GivesUpBy { get; init; }

    public override string ToString()
    {
        string exit = Throws ? $"throws ({Risk})" : Result.Equals(IntSet.All) ? "returns" : $"returns {Result}";
        IEnumerable<string> clauses = Given.Select(given => $"given {given}")
            .Concat(Flags.Select(flag => $"leaving {flag}"))
            .Concat(GivesUpBy is { } ordinal ? [$"if #{ordinal} gives up"] : []);
        return $"{string.Join(", ", clauses.Prepend(exit))}: {(Changes.IsEmpty ? "nothing" : string.Join("; ", Changes))}";
    }
}
