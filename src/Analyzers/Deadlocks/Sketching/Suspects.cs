using System.Collections.Concurrent;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells from the sketches which members may deadlock, and on which locks.</summary>
internal sealed class Suspects(Sketches sketches)
{
    private const PairOptions MayRefuseHolder = PairOptions.NonReentrant | PairOptions.Shared;

    private readonly ConcurrentDictionary<LockClass, (Sketch, Take)[]> _takes = new();
    private readonly ConcurrentDictionary<Take, HashSet<LockClass>> _under = new();
    private readonly ConcurrentDictionary<(LockClass, LockClass), SyntaxNode[]> _nesting = new();

    /// <summary>Each lock that a member holds, with itself if it may be taken again, and with each that has both orders.</summary>
    public IEnumerable<(LockClass Outer, LockClass Inner)> In(SyntaxNode member, CancellationToken cancel)
    {
        Sketch sketch = sketches.Of(member);
        foreach (Take take in sketches.TakesOf(sketch, cancel))
        {
            bool mayRefuse = (take.Options & MayRefuseHolder) != 0;
            if (mayRefuse && sketches.ReachedUnder(take, sketch, Budget.ForReentry, cancel).Contains(take.Lock))
                yield return (take.Lock, take.Lock);
            foreach (LockClass inner in Under(sketch, take, cancel))
            {
                bool hasReverse = inner != take.Lock && Nesting(inner, take.Lock, cancel).Length > 0;
                if (hasReverse && Nesting(take.Lock, inner, cancel).Contains(member))
                    yield return (take.Lock, inner);
            }
        }
    }

    /// <summary>The members that may take one lock under another, in source order.</summary>
    public SyntaxNode[] Nesting(LockClass outer, LockClass inner, CancellationToken cancel) => _nesting.GetOrAdd((outer, inner), _ =>
    {
        CallerLocks callers = new(sketches, cancel);
        IEnumerable<SyntaxNode> members =
            from each in TakesOf(outer, cancel)
            where Under(each.Sketch, each.Take, cancel).Contains(inner)
            where callers.At(each.Sketch.Code.FindToken(each.Take.At).Parent!).Any(way => !way.Contains(inner))
            select each.Sketch.Code;
        return [.. members.Distinct()];
    });

    public bool HasWriter(LockClass locked, CancellationToken cancel) =>
        TakesOf(locked, cancel).Any(each => (each.Take.Options & (PairOptions.Shared | PairOptions.Upgradeable)) == 0);

    private HashSet<LockClass> Under(Sketch sketch, Take take, CancellationToken cancel) =>
        _under.GetOrAdd(take, _ => sketches.ReachedUnder(take, sketch, Budget.ForOrder, cancel));

    private (Sketch Sketch, Take Take)[] TakesOf(LockClass locked, CancellationToken cancel) =>
        locked.Argument is not null ? [] : _takes.GetOrAdd(locked, _ => [.. FindTakes(locked, cancel)]);

    private IEnumerable<(Sketch, Take)> FindTakes(LockClass locked, CancellationToken cancel)
    {
        HashSet<SyntaxNode> seen = [];
        for (Queue<SyntaxNode> pending = new(MembersThatMayTake(locked, cancel)); pending.Count > 0;)
        {
            SyntaxNode member = pending.Dequeue();
            if (!member.HasCode() || !seen.Add(member) || !sketches.Words.Index.IsAnyIn(member, cancel))
                continue;
            Sketch sketch = sketches.Of(member);
            Take[] takes = Array.FindAll(sketches.TakesOf(sketch, cancel), take => take.Lock == locked);
            foreach (Take take in takes)
                yield return (sketch, take);

            // The callers of a runner hold its lock around their delegates.
            if (takes.Length == 0 || !sketches.Words.IsRunner(member))
                continue;
            string runner = ((MethodDeclarationSyntax)member).Identifier.ValueText;
            foreach (SyntaxNode call in sketches.Analysis.Sources.NamesAnywhere(runner, cancel))
                pending.Enqueue(LockNames.MemberAround(call));
        }
    }

    private IEnumerable<SyntaxNode> MembersThatMayTake(LockClass locked, CancellationToken cancel)
    {
        SourceBodies sources = sketches.Analysis.Sources;
        IEnumerable<string> takers = sketches.Words.Takers
            .Where(taker => taker.Path is { } path && locked.Is(sketches.Classes.Among(path.Members) ?? taker.Method!.ContainingType))
            .Select(taker => taker.Mention.Name)
            .Distinct()
            .OrderBy(name => name, StringComparer.Ordinal);
        IEnumerable<SyntaxNode> uses = locked.Member.Length == 0
            ? sources.PartsOf(locked.Type).SelectMany(part => part.GetSyntax(cancel).DescendantNodes(outer => !outer.HasCode()))
            : UsesOf(locked, cancel);
        return uses.Concat(takers.SelectMany(name => sources.NamesAnywhere(name, cancel))).Select(LockNames.MemberAround);
    }

    /// <summary>Where the member is named, and the properties that seem to return it.</summary>
    private IEnumerable<SyntaxNode> UsesOf(LockClass locked, CancellationToken cancel)
    {
        SourceBodies sources = sketches.Analysis.Sources;
        IEnumerable<SyntaxNode> parts = sources.PartsOf(locked.Type.OutermostType()).Select(part => part.GetSyntax(cancel));
        SimpleNameSyntax[] nearby = [.. parts.SelectMany(part => sources.NamesIn(part, locked.Member, cancel))];
        IEnumerable<string> properties =
            from name in nearby
            where name.Parent is ReturnStatementSyntax or ArrowExpressionClauseSyntax
            from declaration in name.Ancestors().OfType<PropertyDeclarationSyntax>()
            select declaration.Identifier.ValueText;
        bool isPrivate = sketches.Analysis.Types.DeclaredIn(locked.Type, locked.Member) is [{ IsPrivate: true }];
        return (isPrivate ? nearby : sources.NamesAnywhere(locked.Member, cancel))
            .Concat(properties.Distinct().SelectMany(name => sources.NamesAnywhere(name, cancel)));
    }
}
