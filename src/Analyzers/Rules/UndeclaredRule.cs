using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>
/// GFP101 to GFP107 for the pairs that nobody declared. They get a walk of their own, so that a wrong guess
/// cannot change the verdict on a lock in the same body, and no summary ever has them.
/// </summary>
internal sealed class UndeclaredRule(ScopeAnalysis analysis)
{
    private const string Option = "gfp_infer_pairs";

    private readonly OwnedClues _owned = new(analysis.Table);

    /// <summary>The test that needs no binding.</summary>
    /// <param name="code">A member's code.</param>
    /// <param name="options">The project's settings. A fix has none, as it starts from what was reported.</param>
    /// <param name="clues">The names to infer pairs from.</param>
    /// <param name="cancel">Stops the search.</param>
    public bool MayApply(SyntaxNode code, AnalyzerOptions? options, out HashSet<string>? clues, CancellationToken cancel)
    {
        clues = ClueWords.AreIn(Words.Of(code.SyntaxTree, cancel), code.FullSpan) ? Clues.In(code) : null;
        string[] taken = _owned.In(code, cancel);
        if (taken.Length > 0)
            (clues ??= []).UnionWith(taken);
        if (clues is not null && options is not null && !Infers(options, code.SyntaxTree))
            clues = null;
        return clues is not null || taken.Length > 0;
    }

    public static ImmutableArray<Diagnostic> Report(Member member, HashSet<string>? clues, bool explains, Surroundings around) =>
        member.Bodies.SelectMany(body => Report(body, clues, explains, around)).ToImmutableArray() is { IsEmpty: false } found
        && !member.IsTest
            ? found
            : ImmutableArray<Diagnostic>.Empty;

    private static IEnumerable<Diagnostic> Report(Body body, HashSet<string>? clues, bool explains, Surroundings around)
    {
        if (SitesOf(body, clues, around) is not { } sites)
            return [];
        bool needsWalk = sites.Resources.Any(resource => Stretches.NeedWalk(resource, sites));
        BodyFacts facts = needsWalk ? BodyWalk.FactsOf(sites) : Stretches.Suggest(sites);
        return explains ? PairRules.Report(facts).Concat(SilenceRule.Report(facts)) : PairRules.Report(facts);
    }

    /// <summary>The facts of a body's undeclared pairs, if a node is one of their halves.</summary>
    public BodyFacts? FactsAt(Body body, SyntaxNode node, Surroundings around) =>
        MayApply(body.Member.Root.Operation.Syntax, null, out HashSet<string>? clues, around.Cancel)
        && SitesOf(body, clues, around) is { } sites
        && sites.Sites.Exists(site => site.Syntax.Span == node.Span)
            ? BodyWalk.FactsOf(sites)
            : null;

    private static BodySites? SitesOf(Body body, HashSet<string>? clues, Surroundings around) =>
        UndeclaredPairs.In(body, clues, around) is { Count: > 0 } pairs ? new(body, around, pairs) : null;

    private static bool Infers(AnalyzerOptions options, SyntaxTree tree) =>
        !options.AnalyzerConfigOptionsProvider.GetOptions(tree).TryGetValue(Option, out string? setting)
        || !bool.TryParse(setting, out bool isOn)
        || isOn;
}
