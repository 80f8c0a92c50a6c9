using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>The words of one file, as a set of hashes. An editor keeps it for as long as the file is not edited.</summary>
internal sealed class Words
{
    private static readonly ConditionalWeakTable<SyntaxTree, Words> ByTree = new();
    private static readonly bool[] IsAsciiPart = [.. Enumerable.Range(0, 128).Select(code => code == '_' || char.IsLetterOrDigit((char)code))];

    // Open addressing, with 0 for a free slot.
    private int[] _slots = new int[256];
    private int _count;

    private Words(SourceText text)
    {
        using var reader = new Reader(text);
        while (reader.MoveNext())
            Add(reader.Hash);
    }

    public static Words Of(SyntaxTree tree, CancellationToken cancel) =>
        ByTree.TryGetValue(tree, out Words? words) ? words : ByTree.GetValue(tree, each => new(each.GetText(cancel)));

    public static int HashOf(string word) => word.Aggregate(0, Mix) | 1;

    /// <summary>False only if the file does not have the word.</summary>
    public bool MayHave(int hash) => _slots[SlotOf(hash)] == hash;

    private static int Mix(int hash, char next) => unchecked((hash + next) * 16777618) ^ (hash >> 15) ^ hash;

    private int SlotOf(int hash)
    {
        int slot = (hash >> 1) & (_slots.Length - 1);
        while (_slots[slot] != 0 && _slots[slot] != hash)
            slot = (slot + 1) & (_slots.Length - 1);
        return slot;
    }

    private void Add(int hash)
    {
        int slot = SlotOf(hash);
        if (_slots[slot] == hash)
            return;
        _slots[slot] = hash;
        if (++_count * 2 <= _slots.Length)
            return;

        int[] crowded = _slots;
        _slots = new int[crowded.Length * 4];
        foreach (int each in crowded)
        {
            if (each != 0)
                _slots[SlotOf(each)] = each;
        }
    }

    /// <summary>Steps through the words of a text, those in comments and strings included.</summary>
    internal sealed class Reader : IDisposable
    {
        private readonly char[] _characters;
        private readonly int _length;
        private int _end;

        public Reader(SourceText text)
        {
            _length = text.Length;
            _characters = ArrayPool<char>.Shared.Rent(_length + 1);
            text.CopyTo(0, _characters, 0, _length);
            _characters[_length] = ' ';
        }

        public int Start { get; private set; }

        public int Hash { get; private set; }

        public bool MoveNext()
        {
            char[] characters = _characters;
            int position = _end;
            while (position < _length && !IsPart(characters[position]))
                position++;
            Start = position;
            int hash = 0;
            for (; IsPart(characters[position]); position++)
                hash = Mix(hash, characters[position]);
            (_end, Hash) = (position, hash | 1);
            return Start < _length;
        }

        public void Dispose() => ArrayPool<char>.Shared.Return(_characters);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static bool IsPart(char next) => next < 128 ? IsAsciiPart[next] : char.IsLetterOrDigit(next);
    }
}
