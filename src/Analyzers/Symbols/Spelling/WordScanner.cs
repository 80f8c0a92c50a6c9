using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Splits a text into words. It reads every character of a project, so it is written for speed.</summary>
internal static class WordScanner
{
    private const int Letter = 1 << 8, LineEnd = 1 << 9;
    private const ulong FourSpaces = 0x0020_0020_0020_0020;

    /// <summary>It ends the last word, gap and comment, so that no inner loop has to test for the end of the text.</summary>
    private const string Padding = "\n\0\0\0\0";

    /// <summary>For each ASCII character, <see cref="Letter"/>, <see cref="LineEnd"/> or its <see cref="Gap"/>.</summary>
    private static readonly int[] Kinds = [.. Enumerable.Range(0, 128).Select(code => KindOfAscii((char)code))];

    /// <summary>The ASCII characters at which the skipping of a comment stops. It stops at all others too, as some end a line.</summary>
    private static readonly bool[] Stops = [.. Enumerable.Range(0, 128).Select(code => code is '\n' or '\r' or '{' or '*')];

    /// <summary>Within a line, a <c>//</c> may as well be part of a string that ends there.</summary>
    private static readonly bool[] StopsAfterCode = [.. Stops.Select((stops, code) => stops || code == '"')];

    /// <returns>Each word's hash, its start and the gap before it. One more gap follows the last word.</returns>
    public static (int[] Hashes, int[] Starts, Gap[] Gaps) Scan(SourceText text)
    {
        int length = text.Length, most = (length / 2) + 2;
        char[] characters = ArrayPool<char>.Shared.Rent(length + Padding.Length);
        int[] hashes = ArrayPool<int>.Shared.Rent(most), starts = ArrayPool<int>.Shared.Rent(most);
        Gap[] gaps = ArrayPool<Gap>.Shared.Rent(most);
        text.CopyTo(0, characters, 0, length);
        Padding.CopyTo(0, characters, length, Padding.Length);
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
        for (int position = StartOfCode(text, 0, ref gap); position < length;)
        {
            int kind = KindOf(text[position], kinds);
            if (kind != Letter)
            {
                if (kind != (int)Gap.Comment || IsCommentMark(text, position))
                    gap |= kind;
                bool startsComment = kind == (int)Gap.Comment && text[position + 1] == '/' && !FollowsStar(text, position);
                position = startsComment ? EndOfComment(text, position, StopsAfterCode) : position + 1;
                if (kind == LineEnd)
                    position = StartOfCode(text, position, ref gap);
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

    /// <summary>Passes over a line's indentation, and over the rest if it starts with <c>//</c>. That is half of most files.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StartOfCode(char[] text, int position, ref int gap)
    {
        while (MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(text.AsSpan(position, 4))) == FourSpaces)
            position += 4;
        while (text[position] is ' ' or '\t')
            position++;
        if (text[position] != '/' || text[position + 1] != '/')
            return position;
        gap |= (int)Gap.Comment;
        return EndOfComment(text, position, Stops);
    }

    /// <summary>Whether a slash is no division.</summary>
    private static bool IsCommentMark(char[] text, int slash) => text[slash + 1] is '/' or '*' || FollowsStar(text, slash);

    private static bool FollowsStar(char[] text, int slash) => slash > 0 && text[slash - 1] == '*';

    /// <summary>It stops where code could go on, as the line may be part of a block comment or of an interpolated string.</summary>
    private static int EndOfComment(char[] text, int position, bool[] stops)
    {
        while (text[position] is var next && next < stops.Length && !stops[next])
            position++;
        return position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int KindOf(char next, int[] kinds) => next < kinds.Length ? kinds[next] : KindOfOther(next);

    private static int KindOfOther(char next) => Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsIdentifierPartCharacter(next) ? Letter : 0;

    private static int KindOfAscii(char next) => next switch
    {
        '\n' => LineEnd,
        '.' => (int)Gap.Dot,
        '=' => (int)Gap.EqualsSign,
        '+' => (int)Gap.Plus,
        '/' => (int)Gap.Comment,
        ',' => (int)Gap.Comma,
        ';' => (int)Gap.Semicolon,
        '(' or '<' => (int)Gap.Call,
        '[' => (int)Gap.Bracket,
        _ => next == '_' || char.IsLetterOrDigit(next) ? Letter : 0,
    };
}
