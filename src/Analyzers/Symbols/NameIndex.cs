using System.Buffers;
using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Finds where some names are spelt. That is many times cheaper than visiting operations, and rules out nearly every
/// body. It only chooses what to bind: a name in a comment costs a closer look, and decides nothing.
/// </summary>
internal sealed class NameIndex
{
    private const int ManyNames = 8;

    private readonly (string Name, int Hash)[] _everywhere;
    private readonly ILookup<SyntaxTree?, string> _byTree;
    private readonly ConcurrentDictionary<SyntaxTree, int[]> _positions = new();

    public NameIndex(IEnumerable<string> names)
        : this(names.Select(name => (name, (SyntaxTree?)null)))
    {
    }

    /// <param name="names">Each name with the one file to find it in, or with null for all files.</param>
    public NameIndex(IEnumerable<(string Name, SyntaxTree? Tree)> names)
    {
        _byTree = names.Where(each => each.Name.Length > 0).Distinct().ToLookup(each => each.Tree, each => each.Name);
        _everywhere = [.. _byTree[null].Select(name => (name, Words.HashOf(name)))];
    }

    public bool IsAnyIn(SyntaxNode node, CancellationToken cancel)
    {
        int[] positions = PositionsIn(node.SyntaxTree, cancel);
        return positions.Length > 0 && node.Span.HoldsAny(positions);
    }

    public bool IsAnyIn(Compilation compilation, CancellationToken cancel) =>
        compilation.SyntaxTrees.Any(tree => PositionsIn(tree, cancel).Length > 0);

    public IEnumerable<SyntaxToken> TokensIn(Compilation compilation, CancellationToken cancel) =>
        from tree in compilation.SyntaxTrees
        where (_everywhere.Length > 0 || _byTree.Contains(tree)) && PositionsIn(tree, cancel).Length > 0
        from token in TokensIn(tree, cancel)
        select token;

    /// <summary>The identifiers with one of the names, in source order.</summary>
    public IEnumerable<SyntaxToken> TokensIn(SyntaxTree tree, CancellationToken cancel) =>
        PositionsIn(tree, cancel).Length == 0 ? [] : TokensIn(tree.GetRoot(cancel), cancel);

    public IEnumerable<SyntaxToken> TokensIn(SyntaxNode scope, CancellationToken cancel) =>
        PositionsIn(scope.SyntaxTree, cancel)
            .Where(position => scope.Span.Contains(position))
            .Select(position => scope.FindToken(position) is var token && token.Span.Contains(position) ? token : default)
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken));

    public int[] PositionsIn(SyntaxTree tree, CancellationToken cancel)
    {
        if (_positions.TryGetValue(tree, out int[]? positions))
            return positions;
        Words words = Words.Of(tree, cancel);
        List<string>? present = _byTree.Contains(tree) ? [.. _byTree[tree].Except(_byTree[null])] : null;
        foreach ((string name, int hash) in _everywhere)
        {
            if (words.MayHave(hash))
                (present ??= []).Add(name);
        }

        // Most files have none, and remembering that would cost more than asking again.
        return present is null && _everywhere.Length < ManyNames ? [] : _positions[tree] = present is null ? [] : Find(present, tree.GetText(cancel));
    }

    private static int[] Find(List<string> present, SourceText text)
    {
        char[] characters = ArrayPool<char>.Shared.Rent(text.Length);
        text.CopyTo(0, characters, 0, text.Length);
        List<int> positions = [];
        foreach (string name in present)
            AddPositions(name, characters.AsSpan(0, text.Length), positions);
        ArrayPool<char>.Shared.Return(characters);
        positions.Sort();
        return [.. positions];
    }

    private static void AddPositions(string name, ReadOnlySpan<char> text, List<int> positions)
    {
        for (int end = 0; text.Slice(end).IndexOf(name.AsSpan()) is >= 0 and int offset;)
        {
            int start = end + offset;
            end = start + name.Length;
            bool goesOn = (start > 0 && Words.IsPart(text[start - 1])) || (end < text.Length && Words.IsPart(text[end]));
            if (!goesOn)
                positions.Add(start);
        }
    }
}
