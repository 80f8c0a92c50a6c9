using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// The words of one file in order, those in strings and some comments included. Reading them is many times cheaper than
/// visiting syntax. What it tells never changes, and an editor keeps it for as long as the file is not edited.
/// </summary>
internal sealed class Words
{
    /// <summary>About one word in five is new to its file, so this gives some three to a cell of the Bloom filter.</summary>
    private const int WordsPerCell = 12;

    /// <summary>Searching a huge file for each of its methods would be quadratic, so it is sorted once that pays.</summary>
    private const int LongRange = 8_192, SearchesBeforeSorting = 1_024;

    private static readonly ConditionalWeakTable<SyntaxTree, Words> ByTree = new();
    private static readonly ConditionalWeakTable<Compilation, Words[]> ByCompilation = new();

    /// <summary>Nearly every question is about the same file as the one before.</summary>
    private static readonly WeakReference<Words?> Latest = new(null);

    private readonly int[] _hashes, _starts;
    private readonly int _length;
    private readonly Gap[] _gaps;
    private readonly ulong[] _cells;
    private long[]? _sorted;
    private int _longSearches;

    private Words(SyntaxTree tree, SourceText text)
    {
        (Tree, _length) = (tree, text.Length);
        (_hashes, _starts, _gaps) = WordScanner.Scan(text);
        _cells = new ulong[8 + (_hashes.Length / WordsPerCell)];
        foreach (int hash in _hashes)
            _cells[CellOf(hash)] |= BitsOf(hash);
    }

    public SyntaxTree Tree { get; }

    public int Count => _hashes.Length;

    /// <summary>The hash of a word.</summary>
    public int this[int index] => _hashes[index];

    public static Words Of(SyntaxTree tree, CancellationToken cancel)
    {
        if (Latest.TryGetTarget(out Words? words) && words?.Tree == tree)
            return words;
        if (!ByTree.TryGetValue(tree, out words))
            words = ByTree.GetValue(tree, Reader(cancel));
        Latest.SetTarget(words);
        return words;
    }

    /// <summary>Those of each file, in the compilation's order.</summary>
    public static Words[] Of(Compilation compilation, CancellationToken cancel) =>
        ByCompilation.GetValue(compilation, each => [.. each.SyntaxTrees.Select(tree => Of(tree, cancel))]);

    /// <summary>Whether the text of a node seems to have a word.</summary>
    public static bool Spell(SyntaxNode node, string word)
    {
        Words words = Of(node.SyntaxTree, CancellationToken.None);
        (int first, int end) = words.In(node.FullSpan);
        return words.IndexOf(Word.HashOf(word), first, end) >= 0;
    }

    public int StartOf(int index) => _starts[index];

    /// <summary>Whether any of some marks stands between a word and the one before it.</summary>
    public bool Follows(int index, Gap marks) => (_gaps[index] & marks) != 0;

    public bool Precedes(int index, Gap marks) => (_gaps[index + 1] & marks) != 0;

    /// <summary>The index of the first word that starts in a span, and of the first one after it.</summary>
    public (int First, int End) In(TextSpan span)
    {
        int first = FirstFrom(span.Start, guess: WordsIn(span.Start));
        return (first, FirstFrom(span.End, guess: first + WordsIn(span.Length)));
    }

    /// <summary>False only if the file does not have the word. True also for about one in a hundred that it lacks.</summary>
    public bool MayHave(int hash) => (~_cells[CellOf(hash)] & BitsOf(hash)) == 0;

    public bool MayHaveAny(int[] hashes)
    {
        foreach (int hash in hashes)
        {
            if (MayHave(hash))
                return true;
        }

        return false;
    }

    /// <summary>The first index of a word within a range, or -1.</summary>
    public int IndexOf(int hash, int first, int end)
    {
        if (end - first < LongRange || (_sorted is null && Interlocked.Increment(ref _longSearches) < SearchesBeforeSorting))
            return Array.IndexOf(_hashes, hash, first, end - first);
        long[] sorted = _sorted ??= Sort(_hashes);
        int found = Array.BinarySearch(sorted, KeyOf(hash, first));
        found = found < 0 ? ~found : found;
        return found < sorted.Length && sorted[found] < KeyOf(hash, end) ? (int)sorted[found] : -1;
    }

    /// <summary>The token that a word is, which is none for one in a comment or a string.</summary>
    /// <param name="index">The word.</param>
    /// <param name="near">Any node of the file. One that is near saves a search from the root.</param>
    public SyntaxToken TokenAt(int index, SyntaxNode near) => near.TokenStartingAt(_starts[index]);

    private static ConditionalWeakTable<SyntaxTree, Words>.CreateValueCallback Reader(CancellationToken cancel) =>
        tree => new(tree, tree.GetText(cancel));

    private static long KeyOf(int hash, int index) => ((long)hash << 32) + index;

    private static long[] Sort(int[] hashes)
    {
        long[] keys = [.. hashes.Select(KeyOf)];
        Array.Sort(keys);
        return keys;
    }

    private static ulong Spread(int hash) => unchecked((uint)hash * 0x9E3779B97F4A7C15);

    private static ulong BitsOf(int hash)
    {
        ulong spread = Spread(hash);
        return unchecked((1UL << (int)(spread >> 28)) | (1UL << (int)(spread >> 34)) | (1UL << (int)(spread >> 40)));
    }

    private int CellOf(int hash) => (int)(((Spread(hash) >> 32) * (ulong)_cells.Length) >> 32);

    /// <summary>How many words some characters have, going by the file's average.</summary>
    private int WordsIn(int characters) => (int)((long)characters * Count / (_length + 1));

    /// <summary>It widens a range around the guess, which touches less memory than halving the whole file would.</summary>
    private int FirstFrom(int position, int guess)
    {
        int low = Math.Min(guess, Count), high = low;
        for (int step = 8; low > 0 && _starts[low - 1] >= position; step *= 2)
            (low, high) = (Math.Max(low - step, 0), low);
        for (int step = 8; high < Count && _starts[high] < position; step *= 2)
            (low, high) = (high, Math.Min(high + step, Count));
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _starts[middle] < position ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
