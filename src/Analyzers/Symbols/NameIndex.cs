using System.Buffers;
using System.Collections.Concurrent;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// Finds where a few names are spelt, by reading each file's text once. That is many times cheaper than
/// visiting its operations, and rules out nearly every body. A name in a comment only costs a closer look.
/// </summary>
internal sealed class NameIndex
{
    private const int LongestLength = 63;

    private static readonly bool[] IsAsciiWordPart = Enumerable.Range(0, 128).Select(code => code == '_' || char.IsLetterOrDigit((char)code)).ToArray();

    // For each first character, a bit for each length that some name has.
    private readonly ulong[] _lengths = new ulong[128];
    private readonly ILookup<int, string> _names;
    private readonly ConcurrentDictionary<SyntaxTree, int[]> _positions = new();

    public NameIndex(IEnumerable<string> names)
    {
        _names = names.Where(name => name.Length > 0).ToLookup(name => name.Length);
        foreach (string name in _names.SelectMany(group => group))
            _lengths[name[0] & 127] |= 1UL << Math.Min(name.Length, LongestLength);
    }

    public bool IsAnyIn(SyntaxNode node, CancellationToken cancel) => IsAnyIn(node.SyntaxTree, node.Span, cancel);

    public bool IsAnyIn(SyntaxTree tree, TextSpan span, CancellationToken cancel)
    {
        if (!_positions.TryGetValue(tree, out int[]? positions))
            _positions[tree] = positions = Scan(tree.GetText(cancel));
        int found = Array.BinarySearch(positions, span.Start);
        return found >= 0 || (~found < positions.Length && positions[~found] < span.End);
    }

    private int[] Scan(SourceText text)
    {
        int length = text.Length;
        char[] characters = ArrayPool<char>.Shared.Rent(length + 1);
        text.CopyTo(0, characters, 0, length);
        characters[length] = ' ';

        List<int>? positions = null;
        bool[] isWordPart = IsAsciiWordPart;
        for (int i = 0; i < length; i++)
        {
            char first = characters[i];
            if (first < 128 ? !isWordPart[first] : !char.IsLetter(first))
                continue;
            int start = i;
            char next;
            do
                next = characters[++i];
            while (next < 128 ? isWordPart[next] : char.IsLetterOrDigit(next));
            if ((_lengths[first & 127] >> Math.Min(i - start, LongestLength) & 1) != 0 && IsName(characters.AsSpan(start, i - start)))
                (positions ??= []).Add(start);
        }

        ArrayPool<char>.Shared.Return(characters);
        return positions?.ToArray() ?? [];
    }

    private bool IsName(ReadOnlySpan<char> word)
    {
        foreach (string name in _names[word.Length])
        {
            if (word.SequenceEqual(name.AsSpan()))
                return true;
        }

        return false;
    }
}
