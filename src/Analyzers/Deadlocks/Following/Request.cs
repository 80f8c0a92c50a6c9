using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>The bodies that one question about deadlocks has read. It serves one thread.</summary>
internal sealed class Request(
    Activities activities, ISummaries summaries, Sketches sketches, BackPointers pointers, CancellationToken cancel)
{
    private readonly Surroundings _around = new(activities.Analysis, summaries, cancel);
    private readonly Dictionary<(Body, string), Steps> _steps = [];

    public Activities Activities => activities;

    public ScopeAnalysis Analysis => activities.Analysis;

    public ISummaries Summaries => summaries;

    public Sketches Sketches => sketches;

    public CancellationToken Cancel => cancel;

    public Objects Objects { get; } = new(sketches.Classes, pointers);

    public Steps StepsOf(Body body, ImmutableArray<ParameterValue> known)
    {
        (Body, string) key = (body, string.Join(",", known));
        return _steps.TryGetValue(key, out Steps? steps) ? steps : _steps[key] = new(new(body, _around), known);
    }

    /// <summary>A body as the start of chains, with nothing known of its callers.</summary>
    public Frame RootOf(Body body, int budget) => new(StepsOf(body, ImmutableArray<ParameterValue>.Empty))
    {
        ThisType = body.Owner.ContainingType,
        Budget = budget,
    };
}
