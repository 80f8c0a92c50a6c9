using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Finds where some names are spelt, which rules out nearly every body. It only chooses what to bind: a name in
/// a string costs a closer look, and decides nothing.
/// </summary>
internal sealed class NameIndex
{
    private readonly HashSet<string> _names = [];
    private readonly int[] _everywhere;
    private readonly ILookup<SyntaxTree?, int> _byTree;
    private ConcurrentDictionary<SyntaxTree, int[]>? _positions;

    public NameIndex(IEnumerable<string> names)
        : this(names.Select(name => (name, (SyntaxTree?)null)))
    {
    }

    /// <param name="names">Each name with the one file to find it in, or with null for all files.</param>
    public NameIndex(IEnumerable<(string Name, SyntaxTree? Tree)> names)
    {
        _byTree = names.ToLookup(each => each.Tree, each => Add(each.Name));
        _everywhere = [.. _byTree[null].Distinct()];
    }

    public bool IsAnyIn(SyntaxNode node, CancellationToken cancel)
    {
        int[] positions = PositionsIn(node.SyntaxTree, cancel);
        return positions.Length > 0 && node.FullSpan.HoldsAny(positions);
    }

    public bool IsAnyIn(Compilation compilation, CancellationToken cancel) =>
        Array.Exists(Words.Of(compilation, cancel), words => Find(words).Length > 0);

    public IEnumerable<SyntaxToken> TokensIn(Compilation compilation, CancellationToken cancel)
    {
        foreach (Words words in _names.Count == 0 ? [] : Words.Of(compilation, cancel))
        {
            if (Find(words) is not { Length: > 0 } positions)
                continue;
            foreach (SyntaxToken token in TokensAt(positions, words.Tree.GetRoot(cancel)))
                yield return token;
        }
    }

    /// <summary>The identifiers with one of the names, in source order.</summary>
    public IEnumerable<SyntaxToken> TokensIn(SyntaxTree tree, CancellationToken cancel) =>
        Find(Words.Of(tree, cancel)) is { Length: > 0 } positions ? TokensAt(positions, tree.GetRoot(cancel)) : [];

    public IEnumerable<SyntaxToken> TokensIn(SyntaxNode scope, CancellationToken cancel) =>
        TokensAt(Find(Words.Of(scope.SyntaxTree, cancel), scope), scope);

    /// <summary>It is kept, for those who ask about each body of a file.</summary>
    public int[] PositionsIn(SyntaxTree tree, CancellationToken cancel)
    {
        ConcurrentDictionary<SyntaxTree, int[]> known = LazyInitializer.EnsureInitialized(ref _positions, () => new())!;
        return known.TryGetValue(tree, out int[]? positions) ? positions : known[tree] = Find(Words.Of(tree, cancel));
    }

    private static void AddPositions(int hash, Words words, SyntaxNode? scope, ref List<int>? positions)
    {
        (int next, int end) = scope is null ? (0, words.Count) : words.In(scope.FullSpan);
        for (; (next = words.IndexOf(hash, next, end)) >= 0; next++)
            (positions ??= []).Add(words.StartOf(next));
    }

    private int Add(string name)
    {
        _names.Add(name);
        return Word.HashOf(name);
    }

    private IEnumerable<SyntaxToken> TokensAt(int[] positions, SyntaxNode near)
    {
        foreach (int position in positions)
        {
            SyntaxToken token = near.TokenStartingAt(position);
            near = token.Parent ?? near;
            if (token.IsKind(SyntaxKind.IdentifierToken) && _names.Contains(token.ValueText))
                yield return token;
        }
    }

    private int[] Find(Words words, SyntaxNode? scope = null)
    {
        List<int>? positions = null;
        foreach (int hash in _everywhere)
        {
            if (words.MayHave(hash))
                AddPositions(hash, words, scope, ref positions);
        }

        bool hasOwnNames = _byTree.Count > Math.Sign(_everywhere.Length) && _byTree.Contains(words.Tree);
        foreach (int hash in hasOwnNames ? _byTree[words.Tree].Except(_everywhere) : [])
            AddPositions(hash, words, scope, ref positions);
        positions?.Sort();
        return positions?.ToArray() ?? [];
    }
}
