using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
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

    private readonly Mentions _mentions = new();
    private readonly HashSet<(string, SyntaxTree?, Usage)> _searched = [];
    private readonly Dictionary<SyntaxNode, Body?> _bodies = [];
    private readonly Dictionary<Body, HashSet<IMethodSymbol>> _asked = [];
    private HelperTable _table = HelperTable.Empty;

    /// <summary>The members in which an internal error came up. They count as no helpers, and the rest are still searched.</summary>
    public Dictionary<SyntaxNode, Exception> Failures { get; } = [];

    /// <param name="marked">The names of the methods that have <c>[Saves]</c> or <c>[Restores]</c>.</param>
    public HelperTable Run(IEnumerable<string> marked)
    {
        (string, SyntaxTree?, Usage)[] halves =
        [
            .. analysis.Table.Halves.SelectMany(NamesOf),
            .. marked.Select(name => (name, (SyntaxTree?)null, Usage.Called | Usage.Opens | Usage.Closes)),
        ];
        Settle(MembersThatUse(halves));

        // A method that calls itself has so far taken that call for neutral on its first turn, which blurs it for good.
        Body[] recursive = [.. _asked.Keys.Where(body => !_table.Of(body.Method!).Maybe.IsEmpty && CallsItself(body))];
        _table = _table.With(recursive.Select(body => (body.Method!.Definition(), Summary.NeverReturns)));
        Settle([.. recursive]);
        return _table.With(_table.All.Where(each => each.Value == Summary.NeverReturns).Select(each => (each.Key, Summary.Neutral)));
    }

    private static IEnumerable<(string, SyntaxTree?, Usage)> NamesOf(KeyValuePair<string, Half> named)
    {
        Half half = named.Value;
        Usage usage = half.Role switch
        {
            _ when half.Pair.Has(PairOptions.Value) => half.Role == Role.Close ? Usage.Called | Usage.Written | Usage.Closes : Usage.None,
            Role.Open => Usage.Called | Usage.Opens,
            Role.Close => named.Key is "Dispose" or "DisposeAsync" ? Usage.None : Usage.Called | Usage.Closes,
            _ => Usage.Read,
        };
        return usage == Usage.None ? [] : [(named.Key, null, usage)];
    }

    private static IEnumerable<(string, SyntaxTree?, Usage)> NamesOf(IMethodSymbol helper, Summary summary, SourceBodies sources)
    {
        // Nearly any member disposes something, and a guard is followed from where it is made.
        if (GuardTypes.IsDisposal(helper))
            return [];
        Usage usage = helper.MethodKind switch
        {
            MethodKind.Constructor => Usage.Constructed,
            MethodKind.PropertyGet => Usage.Read,
            MethodKind.PropertySet => Usage.Written,
            _ => Usage.Called,
        };
        foreach (Change change in summary.AllChanges)
            usage |= change.Kind == ChangeKind.Opens ? Usage.Opens : change.Kind == ChangeKind.Closes ? Usage.Closes : Usage.None;

        // What a helper only may do is passed up within its own type, or it would spread through the whole program.
        IEnumerable<SyntaxTree?> trees = summary.Outcomes.IsEmpty ? sources.TreesOfType(helper) : sources.TreesThatCanCall(helper);
        return trees.Select(tree => (helper.SpelledName(), tree, usage));
    }

    private void Settle(HashSet<Body> pending)
    {
        for (int round = 1; pending.Count > 0; round++)
        {
            (IMethodSymbol Method, Summary Summary)[] changed =
            [
                .. pending.Select(body => (Method: body.Method!.Definition(), Summary: Summarise(body)))
                    .Where(each => each.Summary.ToString() != _table.Of(each.Method).ToString()),
            ];
            if (round == MostRounds)
            {
                _table = _table.With(changed.Select(each => (each.Method, each.Summary.Blurred("its helpers go too deep"))));
                return;
            }

            _table = _table.With(changed);
            pending = MembersThatUse([.. changed.SelectMany(each => NamesOf(each.Method, each.Summary, analysis.Sources))]);
            pending.UnionWith(_asked.Where(asker => changed.Any(each => asker.Value.Contains(each.Method))).Select(asker => asker.Key));
        }
    }

    private Summary Summarise(Body body)
    {
        Recorder recorder = new(_table);
        try
        {
            return Summariser.Summarise(body, new(analysis, recorder, cancel));
        }
        catch (InsufficientExecutionStackException)
        {
            // The body's own check reports that it is nested too deeply.
            return Summary.Neutral;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            Failures[body.Member.Root.Operation.Syntax] = exception;
            return Summary.Neutral;
        }
        finally
        {
            _asked[body] = recorder.Asked;
        }
    }

    private bool CallsItself(Body start)
    {
        ILookup<ISymbol?, Body> bodies = _asked.Keys.ToLookup(body => (ISymbol?)body.Method!.Definition(), SymbolEqualityComparer.Default);
        HashSet<Body> seen = [];
        for (Stack<Body> pending = new([start]); pending.Count > 0 && !seen.Contains(start);)
        {
            foreach (Body callee in _asked[pending.Pop()].Where(method => !_table.Of(method).IsNeutral).SelectMany(method => bodies[method]).Where(seen.Add))
                pending.Push(callee);
        }

        return seen.Contains(start);
    }

    private HashSet<Body> MembersThatUse((string Name, SyntaxTree? Tree, Usage Usage)[] names)
    {
        names = [.. names.Where(_searched.Add)];
        if (names.Length == 0)
            return [];
        foreach ((string name, _, Usage usage) in names)
            _mentions.Add(name, usage);

        NameIndex index = new(names.Select(each => (each.Name, each.Tree)));
        IEnumerable<Body?> bodies =
            from tree in analysis.Sources.Compilation.SyntaxTrees
            from name in index.TokensIn(tree, cancel)
            let member = name.Parent?.Ancestors().FirstOrDefault(node => node.HasCode())
            where member is not null && _mentions.MayMatter(name, member)
            group name by member into uses
            where !uses.All(_mentions.OnlyOpens) || IsUsed(uses.Key)
            select BodyOf(uses.Key);
        return [.. bodies.OfType<Body>()];
    }

    /// <summary>A method that opens matters only to its callers, and a test has none.</summary>
    private bool IsUsed(SyntaxNode member)
    {
        if (member is not MethodDeclarationSyntax { Identifier.ValueText: var name and not ("Dispose" or "DisposeAsync") })
            return true;
        int hash = Words.HashOf(name);
        return new NameIndex([name]).PositionsIn(member.SyntaxTree, cancel).Length > 1
            || analysis.Sources.Compilation.SyntaxTrees.Any(tree => tree != member.SyntaxTree && Words.Of(tree, cancel).MayHave(hash));
    }

    private Body? BodyOf(SyntaxNode member)
    {
        if (!_bodies.TryGetValue(member, out Body? body))
            _bodies[member] = body = analysis.BodyAt(member, cancel) is { Method: not null } found ? found : null;
        return body;
    }

    /// <summary>Notes which summaries a body reads, so that it is summarised again when one of them changes.</summary>
    private sealed class Recorder(HelperTable table) : ISummaries
    {
        public HashSet<IMethodSymbol> Asked { get; } = new(SymbolEqualityComparer.Default);

        public bool MayBeHelper(string name) => table.MayBeHelper(name);

        public Summary Of(IMethodSymbol method)
        {
            Asked.Add(method.Definition());
            return table.Of(method);
        }
    }
}
