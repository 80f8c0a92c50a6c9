using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// All the summaries of a compilation. Those of the <see cref="Postponing">postponed</see> members, and of their callers in
/// the same type, are worked out when they are first asked for. Each starts from the early table, so the order plays no part.
/// </summary>
internal sealed class LateHelpers : ISummaries
{
    private readonly ScopeAnalysis _analysis;
    private readonly HelperTable _early;
    private readonly Mention[] _mentions;
    private readonly Lazy<LateMembers> _members;
    private readonly ConcurrentDictionary<SyntaxNode[], HelperTable> _tables = new();

    /// <param name="analysis">The compilation.</param>
    /// <param name="early">The helpers that were found at once.</param>
    /// <param name="mentions">The names of those, and of the halves.</param>
    /// <param name="postponed">The members that were passed over.</param>
    public LateHelpers(ScopeAnalysis analysis, HelperTable early, Mention[] mentions, SyntaxNode[] postponed)
    {
        (_analysis, _early, _mentions) = (analysis, early, mentions);
        _members = new(() => new(postponed, analysis.Types));
    }

    /// <summary>Every method that has a summary, or may turn out to.</summary>
    public IEnumerable<IMethodSymbol> Possible => _members.Value.All
        .Select(member => _analysis.Types.SymbolOf(member, CancellationToken.None))
        .OfType<IMethodSymbol>()
        .Concat(_early.All.Keys);

    public bool MayBeHelper(string name) => _early.MayBeHelper(name);

    public bool MayHaveSummary(string name) => _early.MayBeHelper(name) || _members.Value.HasName(name);

    public Summary Of(IMethodSymbol method) => Of(method, CancellationToken.None);

    public ISummaries For(CancellationToken cancel) => new Request(this, cancel);

    private Summary Of(IMethodSymbol method, CancellationToken cancel)
    {
        if (!_members.Value.HasName(method.SpelledName())
            || _analysis.Sources.Declaration(method, cancel) is not { } member
            || !_members.Value.Has(member))
        {
            return _early.Of(method);
        }

        SyntaxNode[] members = _members.Value.SearchedWith(member);
        return (_tables.TryGetValue(members, out HelperTable? known) ? known : _tables[members] = Search(members, cancel)).Of(method);
    }

    /// <summary>A search that is cancelled or fails keeps nothing. An internal error is reported on the member that has asked.</summary>
    private HelperTable Search(SyntaxNode[] members, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        HelperSearch search = new(_analysis, cancel);
        HelperTable table = search.RunLate(members, _early, _mentions);
        if (search.Failures.Count > 0)
            ExceptionDispatchInfo.Capture(search.Failures.Values.First()).Throw();
        return table;
    }

    private sealed class Request(LateHelpers all, CancellationToken cancel) : ISummaries
    {
        public bool MayBeHelper(string name) => all.MayBeHelper(name);

        public bool MayHaveSummary(string name) => all.MayHaveSummary(name);

        public Summary Of(IMethodSymbol method) => all.Of(method, cancel);

        public ISummaries For(CancellationToken other) => all.For(other);
    }
}
