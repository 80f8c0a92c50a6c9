using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Splits a text into words. It reads every character of a project, so it is written for speed.</summary>
internal static class WordScanner
{
    private const int Letter = 1 << 8;

    /// <summary>For each ASCII character, <see cref="Letter"/> or its <see cref="Gap"/>.</summary>
    private static readonly int[] Kinds = [.. Enumerable.Range(0, 128).Select(code => KindOfAscii((char)code))];

    /// <returns>Each word's hash, its start and the gap before it. One more gap follows the last word.</returns>
    public static (int[] Hashes, int[] Starts, Gap[] Gaps) Scan(SourceText text)
    {
        int length = text.Length, most = (length / 2) + 2;
        char[] characters = ArrayPool<char>.Shared.Rent(length + 2);
        int[] hashes = ArrayPool<int>.Shared.Rent(most), starts = ArrayPool<int>.Shared.Rent(most);
        Gap[] gaps = ArrayPool<Gap>.Shared.Rent(most);
        text.CopyTo(0, characters, 0, length);

        // These end the last gap and the last word, so that no inner loop has to test for the end of the text.
        (characters[length], characters[length + 1]) = ('\n', 'a');
        int count = Scan(characters, length, hashes, starts, gaps);
        (int[], int[], Gap[]) found =
            (hashes.AsSpan(0, count).ToArray(), starts.AsSpan(0, count).ToArray(), gaps.AsSpan(0, count + 1).ToArray());
        ArrayPool<char>.Shared.Return(characters);
        ArrayPool<int>.Shared.Return(hashes);
        ArrayPool<int>.Shared.Return(starts);
        ArrayPool<Gap>.Shared.Return(gaps);
        return found;
    }

    private static int Scan(char[] text, int length, int[] hashes, int[] starts, Gap[] gaps)
    {
        int[] kinds = Kinds;
        int count = 0, gap = 0;
        for (int position = 0; ;)
        {
            int gapStart = position;
            for (int kind; (kind = KindOf(text[position], kinds)) != Letter; position++)
                gap |= kind;
            if (position >= length)
                break;
            if ((gap & (int)Gap.Slash) != 0 && EndOfComment(text, gapStart, position) is var end && end > position)
            {
                position = end;
                continue;
            }

            int start = position, sum = 0;
            for (char next; KindOf(next = text[position], kinds) == Letter; position++)
                sum = Word.Add(sum, next);
            hashes[count] = position - start < 3
                ? Word.Finish(sum, 0, 0, 0)
                : Word.Finish(sum, text[start], text[start + 1], text[start + 2]);
            starts[count] = start;
            gaps[count++] = (Gap)gap;
            gap = 0;
        }

        gaps[count] = (Gap)gap;
        return count;
    }

    /// <summary>
    /// Passes over a line that starts with <c>//</c>, which is a third of some files. It stops where code could go on,
    /// as the line may be part of a block comment or of an interpolated string.
    /// </summary>
    private static int EndOfComment(char[] text, int gapStart, int word)
    {
        int line = word;
        while (line > gapStart && text[line - 1] != '\n')
            line--;
        if (line == gapStart && line > 0)
            return word;
        while (text[line] is ' ' or '\t')
            line++;
        if (text[line] != '/' || text[line + 1] != '/')
            return word;
        while (text[line] is not ('\n' or '\r' or '{' or '*' or '\u0085' or '\u2028' or '\u2029'))
            line++;
        return line;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int KindOf(char next, int[] kinds) => next < kinds.Length ? kinds[next] : KindOfOther(next);

    private static int KindOfOther(char next) => Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsIdentifierPartCharacter(next) ? Letter : 0;

    private static int KindOfAscii(char next) => next switch
    {
        '.' => (int)Gap.Dot,
        '=' => (int)Gap.EqualsSign,
        '+' => (int)Gap.Plus,
        '/' => (int)Gap.Slash,
        ',' => (int)Gap.Comma,
        ';' => (int)Gap.Semicolon,
        '(' or '<' => (int)Gap.Call,
        '[' => (int)Gap.Bracket,
        _ => next == '_' || char.IsLetterOrDigit(next) ? Letter : 0,
    };
}
