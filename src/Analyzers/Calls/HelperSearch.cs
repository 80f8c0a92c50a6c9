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

    /// <summary>A recursive helper that reaches more inexact helpers than this stays inexact.</summary>
    private const int MostInGroup = 6;

    private readonly Mentions _mentions = new(analysis, cancel);
    private readonly Dictionary<SyntaxNode, Candidate> _candidates = [];
    private HelperTable _table = HelperTable.Empty;
    private SyntaxNode[]? _lateMembers;

    /// <summary>The members in which an internal error came up. They count as no helpers, and the rest are still searched.</summary>
    public Dictionary<SyntaxNode, Exception> Failures { get; } = [];

    /// <summary>The only files to search. Null for all.</summary>
    public IReadOnlyList<SyntaxTree>? Files { get; init; }

    /// <param name="marked">The names of the methods that have <c>[Saves]</c> or <c>[Restores]</c>.</param>
    public HelperTable Run(IEnumerable<string> marked)
    {
        Mention[] halves =
        [
            .. analysis.Table.Halves.SelectMany(each => Mention.OfHalf(each.Name, each.Type, each.Half)),
            .. marked.Select(name => new Mention(name, Usage.Called | Usage.Opens | Usage.Closes)),
        ];
        return RunFrom(halves);
    }

    /// <summary>All the summaries, once <see cref="Run"/> has found the early ones.</summary>
    public LateHelpers WithLateOnes() => new(
        analysis, _table, [.. _mentions.All], [.. _candidates.Values.Where(each => each.IsPostponed).Select(each => each.Declaration)]);

    /// <summary>Goes on from an earlier search, among some members alone, and postpones none of them.</summary>
    public HelperTable RunLate(SyntaxNode[] members, HelperTable early, Mention[] mentions)
    {
        (_lateMembers, _table) = (members, early);
        return RunFrom(mentions);
    }

    private HelperTable RunFrom(Mention[] mentions)
    {
        Settle(MembersThatUse(mentions));
        Settle(CallersOf(SharpenRecursion()));
        return _table;
    }

    /// <summary>
    /// A method that calls itself has taken that call for neutral on its first turn, which blurs it for good.
    /// Each such group is tried again, starting from no way out.
    /// </summary>
    /// <returns>The summaries that this has made exact.</returns>
    private (IMethodSymbol Method, Summary Summary)[] SharpenRecursion()
    {
        HelperTable blurred = _table;
        HashSet<Candidate> recursive = [.. BlurredOnlyByRecursion()];
        foreach (Candidate each in recursive)
            each.IsRecursive = true;
        _table = _table.With(recursive.Select(each => (each.Method!, Summary.NeverReturns)));
        Settle([.. recursive], within: recursive);
        (IMethodSymbol Method, Summary Summary)[] exact =
        [
            .. recursive.Select(each => (each.Method!, Summary: _table.Of(each.Method!)))
                .Where(each => each.Summary.Maybe.IsEmpty && each.Summary != Summary.NeverReturns),
        ];
        _table = blurred.With(exact);
        return exact;
    }

    /// <summary>What a helper only may do, its callers may do too. Seeing that takes no walk.</summary>
    private static Summary PassedUp(List<Use> uses, ISummaries summaries, Summary own)
    {
        IEnumerable<Change> changes =
            from use in uses
            where use.IsInexact
            let isOnThis = Outline.LeftOf(use.Name) is null or InstanceExpressionSyntax
            from mention in use.Mentions
            from change in summaries.Of(mention.Inexact!).AllChanges
            let keepsMeaning = change.Path.Root == PathRoot.Static || (change.Path.Root == PathRoot.This && isOnThis)
            select keepsMeaning ? change : change with { Path = change.Path.Blurred() };
        ImmutableArray<Change> maybe = own.Maybe.Union(changes)
            .OrderBy(change => change.ToString(), StringComparer.Ordinal)
            .ToImmutableArray();
        return maybe.Length == own.Maybe.Length
            ? own
            : (own with { Maybe = maybe }).Blurred(own.Unknown ?? "a method that it calls is not exact");
    }

    private static bool IsInexact(Summary summary) => summary.Outcomes.IsEmpty && !summary.Maybe.IsEmpty;

    private void Settle(HashSet<Candidate> pending, HashSet<Candidate>? within = null)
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

            (IMethodSymbol Method, Summary Summary)[] onlyBlurred =
                Array.FindAll(changed, each => IsInexact(each.Summary) && _table.Of(each.Method).Outcomes.IsEmpty);
            _table = _table.With(changed);
            pending = [.. CallersOf([.. changed.Except(onlyBlurred)]), .. CallersOf(onlyBlurred, needWalk: false)];
            if (within is not null)
                pending.IntersectWith(within);
        }
    }

    private HashSet<Candidate> CallersOf((IMethodSymbol Method, Summary Summary)[] helpers, bool needWalk = true)
    {
        HashSet<Candidate> callers =
            MembersThatUse([.. helpers.SelectMany(each => Mention.OfHelper(each.Method, each.Summary, analysis.Sources))]);
        HashSet<IMethodSymbol> methods = new(helpers.Select(each => each.Method), SymbolEqualityComparer.Default);
        callers.UnionWith(_candidates.Values.Where(asker => asker.Asked.Count > 0 && methods.Overlaps(asker.Asked)));
        foreach (Candidate caller in callers)
            caller.NeedsWalk |= needWalk;
        return callers;
    }

    private Summary Summarise(Candidate candidate)
    {
        Recorder recorder = new(_table, candidate.Asked);
        try
        {
            Summary known = _table.Of(candidate.Method!);
            if (candidate is { Body: null, IsRecursive: false } && candidate.Uses.TrueForAll(use => use.IsInexact))
                return PassedUp(candidate.Uses, recorder, Summary.Neutral);
            if (candidate is { Body: not null, IsRecursive: false, NeedsWalk: false } && IsInexact(known))
                return PassedUp(candidate.Uses, recorder, known);
            candidate.NeedsWalk = false;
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

    private IEnumerable<Candidate> BlurredOnlyByRecursion()
    {
        ILookup<ISymbol?, Candidate> inexact = _candidates.Values
            .Where(each => each.Method is not null && !_table.Of(each.Method).Maybe.IsEmpty)
            .ToLookup(each => (ISymbol?)each.Method, SymbolEqualityComparer.Default);
        var reached = inexact.SelectMany(alike => alike).ToDictionary(each => each, each => ReachedFrom(each, inexact));
        bool CallsItself(Candidate each) => reached[each].Count <= MostInGroup && reached[each].Contains(each);
        return reached.Keys.Where(each => CallsItself(each) && reached[each].All(CallsItself));
    }

    private static HashSet<Candidate> ReachedFrom(Candidate start, ILookup<ISymbol?, Candidate> among)
    {
        HashSet<Candidate> seen = [];
        for (Stack<Candidate> pending = new([start]); pending.Count > 0 && seen.Count <= MostInGroup;)
        {
            foreach (Candidate callee in pending.Pop().Asked.SelectMany(method => among[method]).Where(seen.Add))
                pending.Push(callee);
        }

        return seen;
    }

    private HashSet<Candidate> MembersThatUse(Mention[] mentions)
    {
        NameIndex index = new([.. mentions.Where(_mentions.Add).Select(each => (each.Name, each.Tree))]);
        HashSet<Candidate> found = [];
        IEnumerable<SyntaxToken> tokens = _lateMembers?.SelectMany(member => index.TokensIn(member, cancel))
            ?? Files?.SelectMany(file => index.TokensIn(file, cancel))
            ?? index.TokensIn(analysis.Sources.Compilation, cancel);
        foreach (SyntaxToken token in tokens)
        {
            if (token.Parent is not SimpleNameSyntax name || name.CodeAround() is not { } member)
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
        bool opens = candidate.Uses.Exists(use => (use.Usage & Usage.Opens) != 0);
        candidate.IsPostponed = _lateMembers is null && candidate is { Method: null, Uses.Count: > 0 } && Postponing.Suits(candidate);
        if (candidate.Uses.Count == 0 || candidate.IsPostponed || (opens && !IsUsed(candidate.Declaration)))
            return false;
        candidate.Method ??= (analysis.Types.SymbolOf(candidate.Declaration, cancel) as IMethodSymbol)?.Definition();
        return candidate.Method is not null;
    }

    /// <summary>A method that opens matters only to its callers, and a test has none.</summary>
    private bool IsUsed(SyntaxNode member) =>
        member is not MethodDeclarationSyntax { Identifier.ValueText: var name and not ("Dispose" or "DisposeAsync") }
        || analysis.Sources.NamesAnywhere(name, cancel).Any();

    private sealed class Recorder(HelperTable table, HashSet<IMethodSymbol> asked) : ISummaries
    {
        public bool MayBeHelper(string name) => table.MayBeHelper(name);

        public bool MayHaveSummary(string name) => table.MayBeHelper(name);

        public ISummaries For(CancellationToken cancel) => this;

        public Summary Of(IMethodSymbol method)
        {
            asked.Add(method.Definition());
            return table.Of(method);
        }
    }
}
