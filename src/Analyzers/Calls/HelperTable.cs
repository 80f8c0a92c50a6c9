using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>The summaries of a compilation's helpers. Every other method leaves all pairs as they were. Immutable.</summary>
internal sealed class HelperTable(ImmutableDictionary<IMethodSymbol, Summary> summaries) : ISummaries
{
    private readonly HashSet<string> _names = [.. summaries.Keys.Select(method => method.SpelledName())];

    public static HelperTable Empty { get; } = new(ImmutableDictionary.Create<IMethodSymbol, Summary>(SymbolEqualityComparer.Default));

    public ImmutableDictionary<IMethodSymbol, Summary> All => summaries;

    public bool MayBeHelper(string name) => _names.Contains(name);

    public bool MayHaveSummary(string name) => MayBeHelper(name);

    public Summary Of(IMethodSymbol method) => summaries.TryGetValue(method.Definition(), out Summary? summary) ? summary : Summary.Neutral;

    public ISummaries For(CancellationToken cancel) => this;

    public HelperTable With(IEnumerable<(IMethodSymbol Method, Summary Summary)> changed) => new(changed.Aggregate(
        summaries,
        (all, each) => each.Summary.IsNeutral ? all.Remove(each.Method) : all.SetItem(each.Method, each.Summary)));
}
