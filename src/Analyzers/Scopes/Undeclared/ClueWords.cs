using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Rules out from its words nearly every member in which <see cref="Clues"/> would find nothing.</summary>
internal static class ClueWords
{
    private const Gap EndOfValue = Gap.Semicolon | Gap.Comma;

    private static readonly int True = Word.HashOf("true"), False = Word.HashOf("false"), Finally = Word.HashOf("finally");
    private static readonly int Bool = Word.HashOf("bool"), Var = Word.HashOf("var");

    public static bool AreIn(Words words, TextSpan span)
    {
        (int first, int end) = words.In(span);
        return HasMatchingCalls(words, first, end) || HasMatchingWrites(words, first + 1, end);
    }

    /// <summary>A call that may open, and below it one that may close, or the same call again after a <c>finally</c>.</summary>
    private static bool HasMatchingCalls(Words words, int first, int end)
    {
        int opened = 0;
        bool hasFinally = false;
        for (int index = first; index < end; index++)
        {
            hasFinally |= words[index] == Finally;
            if (!words.Precedes(index, Gap.Call | Gap.Comment))
                continue;
            (int opens, int closes) = Verbs.Starting(words[index]);
            if ((opened & (hasFinally ? opens | closes : closes)) != 0)
                return true;
            opened |= opens;
        }

        return false;
    }

    /// <summary><c>a = true</c> with <c>a = false</c>, or <c>old = x.A;</c> above <c>A = old;</c>.</summary>
    private static bool HasMatchingWrites(Words words, int first, int end)
    {
        Copies copies = new(stackalloc ulong[Copies.Cells]);
        int target = 0;
        for (int index = first; index < end; index++)
        {
            int word = words[index];

            // A comment within an assignment hides the rest of it.
            if (words.Follows(index, Gap.Comment) && words.Follows(index, Gap.EqualsSign | Gap.Dot))
                return true;
            if (words.Follows(index, Gap.EqualsSign))
            {
                target = words[index - 1];
                bool isTruth = word == True || word == False;
                bool isWhole = words.Precedes(index, EndOfValue | Gap.Comment);
                if (isTruth ? copies.MayHave(target, word == True ? False : True) : isWhole && copies.MayHave(word, target))
                    return true;
                if (isTruth && !IsDeclared(words, index - 1))
                    copies.Add(target, word);
                if (isTruth)
                    target = 0;
            }

            if (target != 0 && words.Precedes(index, EndOfValue | Gap.Comment))
                copies.Add(target, word);
            if (words.Precedes(index, Gap.Semicolon))
                target = 0;
        }

        return false;
    }

    private static bool IsDeclared(Words words, int index) =>
        index > 0 && (words[index - 1] == Bool || words[index - 1] == Var) && !words.Follows(index, Gap.Comment);

    /// <summary>The assignments seen so far, each by its target and the last word of its value, as a Bloom filter.</summary>
    private readonly ref struct Copies(Span<ulong> cells)
    {
        public const int Cells = 32;

        private readonly Span<ulong> _cells = cells;

        public void Add(int target, int value) => _cells[CellOf(Mix(target, value))] |= BitsOf(Mix(target, value));

        public bool MayHave(int target, int value) => (~_cells[CellOf(Mix(target, value))] & BitsOf(Mix(target, value))) == 0;

        private static ulong Mix(int target, int value) =>
            unchecked((((ulong)(uint)target * 0x2545F4914F6CDD1D) + (uint)value) * 0x9E3779B97F4A7C15);

        private static int CellOf(ulong mixed) => (int)(mixed >> 59);

        private static ulong BitsOf(ulong mixed) => (1UL << (int)(mixed >> 53)) | (1UL << (int)(mixed >> 47)) | (1UL << (int)(mixed >> 41));
    }
}
