using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Finds a compilation's helpers, from the halves upwards: first the members that spell a half, then those that spell
/// a helper found so far. Each round reads only the summaries of the round before, so the order within it plays no part.
/// </summary>
internal sealed class HelperSearch(ScopeAnalysis analysis, CancellationToken cancel)
{
    /// <summary>The longest chain of helpers, and the most turns that a recursive group gets to settle.</summary>
    private const int MostRounds = 24;

    /// <summary>A recursive helper that reaches more helpers than this stays inexact.</summary>
    private const int MostInGroup = 6;

    private readonly Mentions _mentions = new(analysis, cancel);
    private readonly Dictionary<SyntaxNode, Candidate> _candidates = [];
    private HelperTable _table = HelperTable.Empty;

    /// <summary>The members in which an internal error came up. They count as no helpers, and the rest are still searched.</summary>
    public Dictionary<SyntaxNode, Exception> Failures { get; } = [];

    /// <param name="marked">The names of the methods that have <c>[Saves]</c> or <c>[Restores]</c>.</param>
    public HelperTable Run(IEnumerable<string> marked)
    {
        Mention[] halves =
        [
            .. analysis.Table.Halves.SelectMany(each => Mention.OfHalf(each.Name, each.Type, each.Half)),
            .. marked.Select(name => new Mention(name, Usage.Called | Usage.Opens | Usage.Closes)),
        ];
        Settle(MembersThatUse(halves));

        // A method that calls itself has so far taken that call for neutral on its first turn, which blurs it for good.
        ILookup<ISymbol?, Candidate> helpers = _candidates.Values
            .Where(each => each.Method is not null && !_table.Of(each.Method).IsNeutral)
            .ToLookup(each => (ISymbol?)each.Method, SymbolEqualityComparer.Default);
        Candidate[] recursive =
        [
            .. helpers.SelectMany(alike => alike).Where(each => !_table.Of(each.Method!).Maybe.IsEmpty && CallsItself(each, helpers)),
        ];
        foreach (Candidate each in recursive)
            each.IsRecursive = true;
        _table = _table.With(recursive.Select(each => (each.Method!, Summary.NeverReturns)));
        Settle([.. recursive]);
        return _table.With(_table.All.Where(each => each.Value == Summary.NeverReturns).Select(each => (each.Key, Summary.Neutral)));
    }

    /// <summary>What a helper only may do, its callers may do too. Seeing that takes no walk.</summary>
    private static Summary PassedUp(List<Use> uses, ISummaries summaries)
    {
        IEnumerable<Change> changes =
            from use in uses
            let isOnThis = Outline.LeftOf(use.Name) is null or InstanceExpressionSyntax
            from mention in use.Mentions
            from change in summaries.Of(mention.Inexact!).AllChanges
            let keepsMeaning = change.Path.Root == PathRoot.Static || (change.Path.Root == PathRoot.This && isOnThis)
            select keepsMeaning ? change : change with { Path = change.Path.Blurred() };
        ImmutableArray<Change> maybe = changes.Distinct().OrderBy(change => change.ToString(), StringComparer.Ordinal).ToImmutableArray();
        return maybe.IsEmpty ? Summary.Neutral : (Summary.Neutral with { Maybe = maybe }).Blurred("a method that it calls is not exact");
    }

    private void Settle(HashSet<Candidate> pending)
    {
        for (int round = 1; pending.Count > 0; round++)
        {
            (IMethodSymbol Method, Summary Summary)[] changed =
            [
                .. pending.Select(each => (each.Method!, Summary: Summarise(each)))
                    .Where(each => !each.Summary.SaysSameAs(_table.Of(each.Item1))),
            ];
            if (round == MostRounds)
            {
                _table = _table.With(changed.Select(each => (each.Method, each.Summary.Blurred("its helpers go too deep"))));
                return;
            }

            _table = _table.With(changed);
            pending = MembersThatUse([.. changed.SelectMany(each => Mention.OfHelper(each.Method, each.Summary, analysis.Sources))]);
            pending.UnionWith(_candidates.Values.Where(asker => asker.Asked.Count > 0 && changed.Any(each => asker.Asked.Contains(each.Method))));
        }
    }

    private Summary Summarise(Candidate candidate)
    {
        Recorder recorder = new(_table, candidate.Asked);
        try
        {
            if (candidate is { Body: null, IsRecursive: false } && candidate.Uses.TrueForAll(use => use.IsInexact))
                return PassedUp(candidate.Uses, recorder);
            candidate.Body ??= analysis.BodyAt(candidate.Declaration, cancel);
            return candidate.Body is { } body ? Summariser.Summarise(body, new(analysis, recorder, cancel)) : Summary.Neutral;
        }
        catch (InsufficientExecutionStackException)
        {
            // The body's own check reports that it is nested too deeply.
            return Summary.Neutral;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            Failures[candidate.Body?.Operation.Syntax ?? candidate.Declaration] = exception;
            return Summary.Neutral;
        }
    }

    private static bool CallsItself(Candidate start, ILookup<ISymbol?, Candidate> helpers)
    {
        HashSet<Candidate> seen = [];
        for (Stack<Candidate> pending = new([start]); pending.Count > 0 && seen.Count <= MostInGroup;)
        {
            foreach (Candidate callee in pending.Pop().Asked.SelectMany(method => helpers[method]).Where(seen.Add))
                pending.Push(callee);
        }

        return seen.Count <= MostInGroup && seen.Contains(start);
    }

    private HashSet<Candidate> MembersThatUse(Mention[] mentions)
    {
        NameIndex index = new([.. mentions.Where(_mentions.Add).Select(each => (each.Name, each.Tree))]);
        HashSet<Candidate> found = [];
        foreach (SyntaxToken token in index.TokensIn(analysis.Sources.Compilation, cancel))
        {
            if (token.Parent is not SimpleNameSyntax name || name.Ancestors().FirstOrDefault(node => node.HasCode()) is not { } member)
                continue;
            if (!_candidates.TryGetValue(member, out Candidate? candidate))
                _candidates[member] = candidate = new(member);
            candidate.Names[name.SpanStart] = name;
            found.Add(candidate);
        }

        return [.. found.Where(MayBeHelper)];
    }

    private bool MayBeHelper(Candidate candidate)
    {
        candidate.Uses = _mentions.LooseUses(candidate.Names.Values, candidate.Declaration);
        bool onlyOpens = candidate.Uses.TrueForAll(use => (use.Usage & (Usage.Opens | Usage.Closes)) == Usage.Opens);
        if (candidate.Uses.Count == 0 || (onlyOpens && !IsUsed(candidate.Declaration)))
            return false;
        candidate.Method ??= (analysis.Types.SymbolOf(candidate.Declaration, cancel) as IMethodSymbol)?.Definition();
        return candidate.Method is not null;
    }

    /// <summary>A method that opens matters only to its callers, and a test has none.</summary>
    private bool IsUsed(SyntaxNode member) =>
        member is not MethodDeclarationSyntax { Identifier.ValueText: var name and not ("Dispose" or "DisposeAsync") }
        || analysis.Sources.NamesAnywhere(name, cancel).Any();

    /// <summary>A member that spells a half or a helper.</summary>
    private sealed class Candidate(SyntaxNode declaration)
    {
        public SyntaxNode Declaration => declaration;

        /// <summary>Those names, by position.</summary>
        public SortedList<int, SimpleNameSyntax> Names { get; } = [];

        public List<Use> Uses { get; set; } = [];

        public IMethodSymbol? Method { get; set; }

        public bool IsRecursive { get; set; }

        /// <summary>Set once it has had to be bound.</summary>
        public Body? Body { get; set; }

        /// <summary>The summaries that it has read. It is summarised again when one of them changes.</summary>
        public HashSet<IMethodSymbol> Asked { get; } = new(SymbolEqualityComparer.Default);
    }

    private sealed class Recorder(HelperTable table, HashSet<IMethodSymbol> asked) : ISummaries
    {
        public bool MayBeHelper(string name) => table.MayBeHelper(name);

        public Summary Of(IMethodSymbol method)
        {
            asked.Add(method.Definition());
            return table.Of(method);
        }
    }
}
