using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A method whose call takes a lock: an open, a helper, or one that runs a delegate under a lock.</summary>
/// <param name="Mention">Its name, and the receivers that have it.</param>
/// <param name="Options">Those of the lock's pair.</param>
internal sealed record Taker(Mention Mention, PairOptions Options)
{
    /// <summary>The lock, as the method names it. Null if it is the receiver, or the argument of a static open.</summary>
    public AccessPath? Path { get; init; }

    /// <summary>The same for a runner, whose lock is known only from a sketch.</summary>
    public LockClass? Class { get; init; }

    public IMethodSymbol? Method { get; init; }

    /// <summary>Whether the lock is held only while the call's delegates run.</summary>
    public bool IsRunner { get; init; }

    /// <summary>Whether it counts only where a <c>using</c> takes its result.</summary>
    public bool NeedsUsing { get; init; }
}

/// <summary>The words by which a compilation takes locks. Immutable.</summary>
internal sealed class LockWords
{
    private readonly ILookup<string, Taker> _takers;
    private readonly ILookup<string, Runner> _runners;

    public LockWords(Taker[] takers, IEnumerable<Runner> runners)
    {
        Takers = takers;
        _takers = takers.ToLookup(taker => taker.Mention.Name);
        _runners = runners.ToLookup(runner => runner.Name);
        Index = new(takers.Select(taker => (taker.Mention.Name, taker.Mention.Tree))
            .Concat(_runners.Select(alike => (alike.Key, (SyntaxTree?)null)))
            .Append(("lock", null)));
    }

    /// <summary>The opens and the helpers.</summary>
    public Taker[] Takers { get; }

    public NameIndex Index { get; }

    public IEnumerable<Taker> Named(string name, bool withRunners) =>
        withRunners ? _takers[name].Concat(_runners[name].SelectMany(runner => runner.Takers.Value)) : _takers[name];

    public bool IsRunner(SyntaxNode member) =>
        member is MethodDeclarationSyntax method && _runners[method.Identifier.ValueText].Any(runner => runner.Declaration == method);

    public static IEnumerable<Taker> OpensAndHelpers(ScopeAnalysis analysis, HelperTable helpers)
    {
        IEnumerable<Taker> opens =
            from each in analysis.Table.Halves
            where each.Half.Role == Role.Open && each.Half.Pair.Has(PairOptions.Lock)
            from mention in Mention.OfHalf(each.Name, each.Type, each.Half)
            select new Taker(mention, each.Half.Line.Options);
        IEnumerable<Taker> ofHelpers =
            from helper in helpers.All
            let loose = LooseGuards.OpenedBy(helper.Key, helper.Value)
            let changes = loose is null ? helper.Value.Exact.Where(LockClasses.OpensLock) : [loose]
            from open in changes.Select(change => (change.Pair, change.Path)).Distinct()
            from mention in MentionsOf(helper.Key, analysis.Sources)
            select new Taker(mention, open.Pair.Options) { Path = open.Path, Method = helper.Key, NeedsUsing = loose is not null };
        return opens.Concat(ofHelpers);
    }

    public static IEnumerable<Mention> MentionsOf(IMethodSymbol method, SourceBodies sources) =>
        from owner in Mention.OwnersOf(method)
        from tree in sources.TreesThatCanCall(method)
        select new Mention(method.SpelledName(), Usage.Called) { Owner = owner, Tree = tree };
}
