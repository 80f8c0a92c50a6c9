using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Effects;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>All that the analysis of one member may ask of the code around it. It serves one request, on one thread.</summary>
/// <param name="analysis">The compilation's shared services.</param>
/// <param name="summaries">The summaries of methods.</param>
/// <param name="cancel">Stops the request.</param>
internal sealed class Surroundings(ScopeAnalysis analysis, ISummaries summaries, CancellationToken cancel)
{
    /// <summary>How far lambdas and local functions are followed into each other.</summary>
    private const int MostNesting = 6;

    private readonly Dictionary<(Body, int), Summary> _nested = [];
    private int _depth;

    public ScopeAnalysis Analysis => analysis;

    public ISummaries Summaries { get; } = summaries.For(cancel);

    public CancellationToken Cancel => cancel;

    /// <summary>Summarises a body. Answers are kept by depth, so that none depends on the order of asking.</summary>
    public Summary SummaryOf(Body body)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (_depth == MostNesting)
            return Summary.Neutral;
        if (_nested.TryGetValue((body, _depth), out Summary? summary))
            return summary;

        _depth++;
        try
        {
            summary = Summariser.Summarise(body, this);
        }
        finally
        {
            _depth--;
        }

        return _nested[(body, _depth)] = summary;
    }
}
