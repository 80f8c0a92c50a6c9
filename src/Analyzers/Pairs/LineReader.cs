using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Takes the words of one line of a pairs file, however they are spaced. A Take that fails consumes nothing.</summary>
internal sealed class LineReader(string line)
{
    // With what word processors and chat tools make of an arrow and of quotation marks.
    private static readonly string[] Arrows = ["->", "-->", "=>", "\u2192", "\u2013>", "\u2014>"];
    private static readonly char[] Quotes = ['"', '\'', '\u201C', '\u201D', '\u2018', '\u2019'];

    private int _position;

    /// <summary>Whether only blanks or a comment are left.</summary>
    public bool AtEnd
    {
        get
        {
            SkipBlanks();
            return _position == line.Length || Next == '#' || IsAt("//");
        }
    }

    /// <summary>Whether the text before any comment came from a code page that the compiler did not expect.</summary>
    public bool HasUndecodedByte => line.Split('#')[0].Contains('\uFFFD');

    private char Next => _position < line.Length ? line[_position] : '\n';

    /// <summary>What comes next, for a message.</summary>
    public string Describe() => AtEnd ? "the end of the line" : Spelling.Quote(line.Substring(_position).TrimEnd());

    public bool TakeArrow() => Array.Exists(Arrows, Take);

    public bool Take(string text)
    {
        SkipBlanks();
        if (!IsAt(text))
            return false;
        _position += text.Length;
        return true;
    }

    /// <summary>Takes a keyword in any case, unless it only starts a dotted name.</summary>
    public bool TakeWord(string word)
    {
        int start = _position;
        if (word.Equals(TakeName(), StringComparison.OrdinalIgnoreCase))
            return true;
        _position = start;
        return false;
    }

    /// <summary>Takes a name as C#, metadata or a doc comment spells it, and returns it with dots only.</summary>
    public string? TakeName()
    {
        int start = _position;
        Take("global::");
        var name = new StringBuilder();
        while (TakeIdentifier() is { } part)
        {
            name.Append(part);
            SkipArity();
            if (!SkipGroup('<', '>') || !SkipGroup('{', '}'))
                break;
            if (!Take(".") && !Take("+"))
            {
                if (!SkipGroup('(', ')'))
                    break;
                return name.ToString();
            }
            name.Append('.');
            // A blank here is likelier a missing member before the options than a spaced name.
            if (IsBlank(Next))
                break;
        }
        _position = start;
        return null;
    }

    /// <summary>Takes a quoted text, or a word. Null if there is neither, or the quotation is not closed.</summary>
    public string? TakeText()
    {
        SkipBlanks();
        if (Array.IndexOf(Quotes, Next) < 0)
            return TakeIdentifier();
        int end = Next == '"' ? line.IndexOf('"', _position + 1) : line.IndexOfAny(Quotes, _position + 1);
        if (end < 0)
            return null;
        string text = line.Substring(_position + 1, end - _position - 1).Trim();
        _position = end + 1;
        return text;
    }

    public string? TakeIdentifier()
    {
        SkipBlanks();
        int start = Next == '@' ? _position + 1 : _position;
        if (start == line.Length || !SyntaxFacts.IsIdentifierStartCharacter(line[start]))
            return null;
        _position = start + 1;
        while (SyntaxFacts.IsIdentifierPartCharacter(Next) && !IsBlank(Next))
            _position++;
        return line.Substring(start, _position - start);
    }

    /// <summary>Steps over a character that starts no word.</summary>
    public void Skip() => _position++;

    // Format characters are invisible: byte-order marks of joined files, and zero-width spaces from web pages.
    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format;

    private bool IsAt(string text) => string.CompareOrdinal(line, _position, text, 0, text.Length) == 0;

    private void SkipBlanks()
    {
        while (_position < line.Length && IsBlank(Next))
            _position++;
    }

    private void SkipArity()
    {
        if (Next != '`')
            return;
        while (Next == '`' || char.IsDigit(Next))
            _position++;
    }

    /// <returns>False if a group starts here and is not closed.</returns>
    private bool SkipGroup(char open, char close)
    {
        SkipBlanks();
        if (Next != open)
            return true;
        for (int depth = 0; _position < line.Length && !IsAt("->");)
        {
            char c = line[_position++];
            if (c == open)
                depth++;
            else if (c == close && --depth == 0)
                return true;
        }
        return false;
    }
}
