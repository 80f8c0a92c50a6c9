using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>
/// The words of one file, those in comments and strings included, as a Bloom filter.
/// An editor keeps it for as long as the file is not edited.
/// </summary>
internal sealed class Words
{
    /// <summary>Source has a new word in about every 50 characters, so this gives some three words to a cell.</summary>
    private const int CharactersPerCell = 128;

    private static readonly ConditionalWeakTable<SyntaxTree, Words> ByTree = new();
    private static readonly bool[] IsAsciiPart = [.. Enumerable.Range(0, 128).Select(code => code == '_' || char.IsLetterOrDigit((char)code))];

    private readonly ulong[] _cells;

    private Words(SourceText text)
    {
        int length = text.Length;
        _cells = new ulong[8 + (length / CharactersPerCell)];
        char[] characters = ArrayPool<char>.Shared.Rent(length + 1);
        text.CopyTo(0, characters, 0, length);
        characters[length] = ' ';
        for (int position = 0; position < length; position++)
        {
            if (!IsPart(characters[position]))
                continue;
            int hash = 0;
            for (char next; IsPart(next = characters[position]); position++)
                hash = Add(hash, next);
            _cells[CellOf(hash)] |= BitsOf(hash);
        }

        ArrayPool<char>.Shared.Return(characters);
    }

    public static Words Of(SyntaxTree tree, CancellationToken cancel) =>
        ByTree.TryGetValue(tree, out Words? words) ? words : ByTree.GetValue(tree, Reader(cancel));

    public static int HashOf(string word) => word.Aggregate(0, Add);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPart(char next) => next < 128 ? IsAsciiPart[next] : char.IsLetterOrDigit(next);

    /// <summary>False only if the file does not have the word. True also for about one in a hundred that it lacks.</summary>
    public bool MayHave(int hash) => (~_cells[CellOf(hash)] & BitsOf(hash)) == 0;

    private static ConditionalWeakTable<SyntaxTree, Words>.CreateValueCallback Reader(CancellationToken cancel) =>
        tree => new(tree.GetText(cancel));

    private static int Add(int hash, char next) => unchecked((hash * 33) + next);

    private static ulong Spread(int hash) => unchecked((uint)hash * 0x9E3779B97F4A7C15);

    private static ulong BitsOf(int hash)
    {
        ulong spread = Spread(hash);
        return unchecked((1UL << (int)(spread >> 14)) | (1UL << (int)(spread >> 20)) | (1UL << (int)(spread >> 26)));
    }

    private int CellOf(int hash) => (int)(((Spread(hash) >> 32) * (ulong)_cells.Length) >> 32);
}
