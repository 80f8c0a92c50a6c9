namespace GfpScopes.Analyzers.Symbols;

/// <summary>The punctuation between two words, in any order.</summary>
[Flags]
internal enum Gap : byte
{
    None = 0,
    Dot = 1 << 0,
    EqualsSign = 1 << 1,
    Plus = 1 << 2,

    /// <summary>The start or the end of a comment.</summary>
    Comment = 1 << 3,
    Comma = 1 << 4,
    Semicolon = 1 << 5,

    /// <summary>A <c>(</c>, or the <c>&lt;</c> of type arguments.</summary>
    Call = 1 << 6,
    Bracket = 1 << 7,
}

/// <summary>Stands for a word by a hash. Two words with one hash only cost a closer look.</summary>
internal static class Word
{
    /// <summary>How many values <see cref="InitialsOf"/> has.</summary>
    public const int Initials = 1 << InitialBits;

    private const int InitialBits = 15;

    public static int HashOf(string word)
    {
        int sum = 0;
        foreach (char next in word)
            sum = Add(sum, next);
        return word.Length < 3 ? Finish(sum, 0, 0, 0) : Finish(sum, word[0], word[1], word[2]);
    }

    /// <summary>The part of a hash that is the same for all words whose first three letters are, in either case.</summary>
    public static int InitialsOf(int hash) => hash & (Initials - 1);

    public static int Add(int sum, char next) => unchecked((sum * 37) + next);

    public static int Finish(int sum, int first, int second, int third) =>
        (sum << InitialBits) | ((first & 31) << 10) | ((second & 31) << 5) | (third & 31);
}
