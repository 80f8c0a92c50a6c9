using System.Collections.Concurrent;
using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Runs the rules over the members of one compilation, for the analyzer and for the fixes.</summary>
internal sealed class CompilationRules
{
    private readonly ScopeAnalysis _analysis;
    private readonly HelperTable _helpers;
    private readonly LateHelpers _summaries;
    private readonly ImmutableDictionary<SyntaxNode, Exception> _failures;
    private readonly Activities _activities;
    private readonly ShrinkerReach _shrinkers;
    private readonly RecursionRule _recursion;
    private readonly ShrinkerLockRule _shrinkerLocks;
    private readonly DeclarationRule _declarations;
    private readonly Triage _triage;
    private readonly UndeclaredRule _undeclared;
    private readonly ConcurrentDictionary<SyntaxTree, bool> _explained = new();
    private readonly object _gate = new();
    private DeadlockRules? _deadlocks;

    /// <param name="compilation">The project.</param>
    /// <param name="files">Its pairs files.</param>
    /// <param name="cancel">Stops the set-up.</param>
    /// <param name="helpersIn">If given, helpers are looked for in these files alone.</param>
    public CompilationRules(
        Compilation compilation,
        ImmutableArray<AdditionalText> files,
        CancellationToken cancel,
        IReadOnlyList<SyntaxTree>? helpersIn = null)
    {
        _analysis = new(compilation, PairSources.Load(files, cancel), cancel);
        LibraryNames names = new(_analysis.Sources, _analysis.Facts.Foreign, cancel);
        string[] marked = _analysis.Table.Uses(LibraryUse.PairMarks) ? [.. names.OfMarkedHalves()] : [];
        HelperSearch search = new(_analysis, cancel) { Files = helpersIn };
        _helpers = search.Run(marked);
        _failures = search.Failures.ToImmutableDictionary();
        _summaries = search.WithLateOnes();
        _activities = new(_analysis, _summaries);
        _shrinkers = new(_activities, cancel);
        ReclaimPaths paths = new(_activities, _analysis.Table.Uses(LibraryUse.Masks) ? [.. names.OfAllocations()] : []);
        HashSet<string> masksAndLocks = _analysis.Table.Uses(LibraryUse.Masks) ? names.OfMasksAndLocks() : [];
        _recursion = new(_activities, paths, masksAndLocks, cancel);
        _shrinkerLocks = new(_shrinkers, _activities, paths);
        _declarations = new(_analysis, paths);
        _triage = new(_analysis, _helpers, _shrinkers, _recursion.Suspects, [.. marked, .. masksAndLocks]);
        _undeclared = new(_analysis);
    }

    /// <summary>The methods that open or close a pair for their callers.</summary>
    public ImmutableDictionary<IMethodSymbol, Summary> Helpers => _helpers.All;

    /// <summary>Those, and the methods that may turn out to be helpers when a caller asks.</summary>
    public IEnumerable<IMethodSymbol> PossibleHelpers => _summaries.Possible;

    /// <summary>The facts of the body that reports on a node.</summary>
    public BodyFacts? FactsAt(SemanticModel model, SyntaxNode node, CancellationToken cancel)
    {
        if (MemberAround(model, node, cancel)?.BodyAround(node) is not { Reporter: var body } innermost)
            return null;
        if (_undeclared.FactsAt(innermost, node, Around(cancel)) is { } undeclared)
            return undeclared;
        BodySites sites = new(body, Around(cancel));
        return BodyWalk.FactsOf(body, _triage.WantsCalls(sites), sites.Around, sites);
    }

    /// <summary>Whether a mask or reclaim rule applies to the member around a node. Those read code all over the project.</summary>
    public bool FollowsCallsAt(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        MemberAround(model, node, cancel)?.Bodies.Exists(body =>
            _recursion.RentsUnderAnyLock.IsAnyIn(body.Operation.Syntax) || _triage.WantsCalls(new(body, Around(cancel)))) == true;

    /// <summary>The calls that may get GFP201 once a lock has a mark that asks for a scope.</summary>
    public IEnumerable<Location> FaultsIfMarked(ISymbol locked, Restriction scope, CancellationToken cancel) =>
        _shrinkerLocks.Preview(locked, scope, cancel).Faults;

    /// <summary>The graph and the summary of each body in the member around a node.</summary>
    public IEnumerable<string> Dumps(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        MemberAround(model, node, cancel)?.Bodies.Select(body => Dump.Of(body, Around(cancel), _activities)) ?? [];

    /// <summary>The diagnostics of the member around a node, whether or not they are suppressed.</summary>
    public ImmutableArray<Diagnostic> Diagnose(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        MemberAround(model, node, cancel) is { } member
            ? WithSuggestion(Diagnose(member, explains: false, cancel), member.Root.Owner, cancel)
                .AddRange(DiagnoseUndeclared(member.Root.Operation, member.Root.Owner, options: null, explains: false, cancel))
            : ImmutableArray<Diagnostic>.Empty;

    /// <param name="blocks">The code of one member.</param>
    /// <param name="owner">That member.</param>
    /// <param name="options">The project's settings.</param>
    /// <param name="cancel">Stops the analysis.</param>
    public ImmutableArray<Diagnostic> Diagnose(
        ImmutableArray<IOperation> blocks, ISymbol owner, AnalyzerOptions options, CancellationToken cancel)
    {
        ImmutableArray<Diagnostic> found = ImmutableArray<Diagnostic>.Empty;
        IOperation? previous = null;
        foreach (IOperation block in blocks)
        {
            // A constructor's initializer and its body are two blocks of one tree.
            IOperation root = block;
            while (root.Parent is { } parent)
                root = parent;
            if (root != previous)
                found = found.AddRange(DiagnoseTree(root, owner, options, cancel));
            previous = root;
        }

        return WithSuggestion(found, owner, cancel);
    }

    private static Diagnostic Failed(ISymbol owner, SyntaxNode body, Exception exception) =>
        InternalErrors.Create(exception, $"'{owner.DisplayName()}'", NameOf(owner, body));

    private static Diagnostic NotChecked(ISymbol owner, SyntaxNode body, string reason) =>
        Diagnostic.Create(Descriptors.NotChecked, NameOf(owner, body), owner.DisplayName(), reason);

    private static Location NameOf(ISymbol owner, SyntaxNode body)
    {
        bool IsInside(Location place) =>
            place.SourceTree == body.SyntaxTree && body.Span.Contains(place.SourceSpan) && place.SourceSpan != body.Span;
        return owner.Locations.FirstOrDefault(IsInside) ?? body.GetFirstToken().GetLocation();
    }

    private ImmutableArray<Diagnostic> DiagnoseTree(IOperation root, ISymbol owner, AnalyzerOptions options, CancellationToken cancel)
    {
        ImmutableArray<Diagnostic> found = ImmutableArray<Diagnostic>.Empty;
        try
        {
            bool explains = Explains(root.Syntax.SyntaxTree, options);
            if (!_failures.IsEmpty && _failures.TryGetValue(root.Syntax, out Exception? failure))
                found = found.Add(Failed(owner, root.Syntax, failure));
            else if (_triage.MayMatter(root, explains, cancel))
                found = Diagnose(new Member(root, owner, _analysis.Halves), explains, cancel);
            found = (Volatile.Read(ref _deadlocks) ?? SetUpDeadlocks(cancel)).AddTo(found, root.Syntax, cancel);
            return found.AddRange(DiagnoseUndeclared(root, owner, options, explains, cancel));
        }
        catch (InsufficientExecutionStackException)
        {
            return found.Add(NotChecked(owner, root.Syntax, BodyWalk.TooDeep));
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // One body that trips us, or Roslyn's graph builder, must not cost the rest of the project its checks.
            return found.Add(Failed(owner, root.Syntax, exception));
        }
    }

    private bool Explains(SyntaxTree file, AnalyzerOptions options) =>
        _explained.TryGetValue(file, out bool explains) ? explains : _explained[file] = SilenceRule.IsOn(options, file);

    private ImmutableArray<Diagnostic> WithSuggestion(ImmutableArray<Diagnostic> found, ISymbol owner, CancellationToken cancel) =>
        _declarations.Report(owner, cancel) is { } suggestion ? found.Add(suggestion) : found;

    /// <summary>These rules have no fix, so the fixes need not pay for them.</summary>
    private DeadlockRules SetUpDeadlocks(CancellationToken cancel)
    {
        lock (_gate)
            return _deadlocks ??= new(new(_activities, _helpers, cancel));
    }

    private Surroundings Around(CancellationToken cancel) => new(_analysis, _summaries, cancel);

    private Member? MemberAround(SemanticModel model, SyntaxNode node, CancellationToken cancel) =>
        node.AncestorsAndSelf().Select(each => model.GetOperation(each, cancel)).FirstOrDefault(each => each is not null) is { } operation
            ? _analysis.MemberAround(operation, cancel)
            : null;

    private ImmutableArray<Diagnostic> Diagnose(Member member, bool explains, CancellationToken cancel)
    {
        Surroundings around = Around(cancel);
        return member.Bodies.SelectMany(body => Diagnose(new BodySites(body, around), explains))
            .GroupBy(diagnostic => (diagnostic.Id, diagnostic.Location.SourceSpan))
            .Select(same => same.First())
            .ToImmutableArray();
    }

    private ImmutableArray<Diagnostic> DiagnoseUndeclared(
        IOperation root, ISymbol owner, AnalyzerOptions? options, bool explains, CancellationToken cancel)
    {
        if (!Triage.IsCode(root) || !_undeclared.MayApply(root.Syntax, options, out HashSet<string>? clues, cancel))
            return ImmutableArray<Diagnostic>.Empty;
        return UndeclaredRule.Report(new Member(root, owner, _analysis.Halves), clues, explains, Around(cancel));
    }

    private List<Diagnostic> Diagnose(BodySites sites, bool explains)
    {
        Body body = sites.Body;
        bool wantsCalls = _triage.WantsCalls(sites);
        bool wantsPairs = body.InlinedInto is null && (explains ? sites.Sites.Count > 0 || Triage.HasPairs(sites) : Triage.HasPairs(sites));
        if (!wantsCalls && !wantsPairs)
            return [];
        BodyFacts facts = BodyWalk.FactsOf(body, wantsCalls, sites.Around, sites);
        if (facts.GaveUpBecause is { } reason)
            return [NotChecked(body.Owner, facts.Syntax, reason)];

        List<Diagnostic> found = wantsPairs ? [.. PairRules.Report(facts), .. ReasonRule.Report(body, facts)] : [];
        if (wantsPairs && explains)
            found.AddRange(SilenceRule.Report(facts));
        if (!wantsCalls)
            return found;

        Lazy<Entrance[]> entrances = new(() => new Entrances(_activities, sites.Cancel).Of(body));
        Diagnostic[] recursions = [.. _recursion.Report(body, entrances, sites.Cancel)];
        found.AddRange(recursions);
        found.AddRange(MaskRules.Report(sites, facts, entrances, [.. recursions.Select(each => each.Location.SourceSpan)]));
        found.AddRange(_shrinkerLocks.Report(body, facts, sites.Around));
        return found;
    }
}
