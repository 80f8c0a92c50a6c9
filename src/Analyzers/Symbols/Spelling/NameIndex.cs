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
    private readonly Dictionary<SyntaxTree, List<int>> _byTree = [];
    private ConcurrentDictionary<SyntaxTree, InFile>? _positions;
    private InFile? _latest;

    public NameIndex(IEnumerable<string> names)
        : this(names.Select(name => (name, (SyntaxTree?)null)))
    {
    }

    /// <param name="names">Each name with the one file to find it in, or with null for all files.</param>
    public NameIndex(IEnumerable<(string Name, SyntaxTree? Tree)> names)
    {
        HashSet<int> everywhere = [];
        foreach ((string name, SyntaxTree? tree) in names)
        {
            _names.Add(name);
            if (tree is null)
                everywhere.Add(Word.HashOf(name));
            else
                _byTree.AddTo(tree, Word.HashOf(name));
        }

        _everywhere = [.. everywhere];
    }

    public bool IsAnyIn(SyntaxNode node, CancellationToken cancel)
    {
        int[] positions = PositionsIn(node.SyntaxTree, cancel);
        return positions.Length > 0 && node.FullSpan.HoldsAny(positions);
    }

    public bool IsAnyIn(Compilation compilation, CancellationToken cancel) =>
        FilesIn(compilation, cancel).Exists(words => Find(words).Length > 0);

    public IEnumerable<SyntaxToken> TokensIn(Compilation compilation, CancellationToken cancel)
    {
        foreach (Words words in FilesIn(compilation, cancel))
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
        if (_latest is { } latest && latest.Tree == tree)
            return latest.Positions;
        Words words = Words.Of(tree, cancel);
        InFile file = MayBeIn(words) ? Kept(words) : new(tree, []);
        _latest = file;
        return file.Positions;
    }

    private static void AddPositions(int hash, Words words, SyntaxNode? scope, ref List<int>? positions)
    {
        (int next, int end) = scope is null ? (0, words.Count) : words.In(scope.FullSpan);
        for (; (next = words.IndexOf(hash, next, end)) >= 0; next++)
            (positions ??= []).Add(words.StartOf(next));
    }

    private bool MayBeIn(Words words) => words.MayHaveAny(_everywhere) || (_byTree.Count > 0 && _byTree.ContainsKey(words.Tree));

    private InFile Kept(Words words)
    {
        ConcurrentDictionary<SyntaxTree, InFile> known = LazyInitializer.EnsureInitialized(ref _positions, () => new())!;
        return known.TryGetValue(words.Tree, out InFile? file) ? file : known[words.Tree] = new(words.Tree, Find(words));
    }

    private List<Words> FilesIn(Compilation compilation, CancellationToken cancel)
    {
        List<Words> files = [];
        foreach (Words words in _names.Count == 0 ? [] : Words.Of(compilation, cancel))
        {
            if (MayBeIn(words))
                files.Add(words);
        }

        return files;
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

        if (_byTree.Count > 0 && _byTree.TryGetValue(words.Tree, out List<int>? own))
        {
            foreach (int hash in own.Except(_everywhere))
                AddPositions(hash, words, scope, ref positions);
        }

        positions?.Sort();
        return positions?.ToArray() ?? [];
    }

    private sealed record InFile(SyntaxTree Tree, int[] Positions);
}
