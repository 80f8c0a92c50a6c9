using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Reads the lines of a pairs file. A line that it cannot read is a problem, never an exception.</summary>
internal static class PairsFileParser
{
    /// <summary>In characters. It is room for about ten thousand pairs.</summary>
    public const int SizeLimit = 1 << 20;

    private const string Off = "off";
    private const string NotUtf8 = "The line has a character that the compiler could not decode; save the file as UTF-8";
    private const string Shape = "write 'Namespace.Type.Open -> Namespace.Type.Close options'";

    public static PairsFile Parse(SourceText text, CancellationToken cancellation)
    {
        var file = new PairsFile();
        if (text.Length > SizeLimit)
        {
            string problem = $"The file is ignored because it has {text.Length} characters, "
                + $"and the limit is {SizeLimit}; split it";
            file.Problems.Add(new(problem, default));
            return file;
        }

        foreach (TextLine line in text.Lines)
        {
            cancellation.ThrowIfCancellationRequested();
            // The compiler takes UTF-16 with no byte-order mark for UTF-8, which leaves a NUL beside each letter.
            var reader = new LineReader(line.ToString().Replace("\0", ""));
            if (!reader.AtEnd && ReadLine(reader, line.Span, file) is { } problem)
                file.Problems.Add(new(reader.HasUndecodedByte ? NotUtf8 : problem, line.Span));
        }
        return file;
    }

    /// <summary>Adds the options of a <c>[Saves]</c> attribute, and passes over those it cannot read.</summary>
    public static PairDefinition WithOptions(PairDefinition line, string options) =>
        OptionParser.Apply(line, new LineReader(options), out _);

    /// <returns>Why the line is ignored, or null if it was added to <paramref name="file"/>.</returns>
    private static string? ReadLine(LineReader reader, TextSpan span, PairsFile file)
    {
        if (reader.TakeWord(Off))
            return ReadOff(reader, span, file);

        if (reader.TakeName() is not { } openName)
            return $"Expected the name of the open, but found {reader.Describe()}; {Shape}";
        if (!reader.TakeArrow())
        {
            if (!reader.TakeWord(Off) || !reader.AtEnd)
                return $"Expected '->' after {Spelling.Quote(openName)}, but found {reader.Describe()}; {Shape}";
            file.SwitchedOff.Add(new(openName, span));
            return null;
        }
        if (Split(openName) is not { } open)
            return $"{Spelling.Quote(openName)} names no type; {Shape}";
        if (reader.TakeName() is not { } closeName)
            return $"Expected the name of the close after '->', but found {reader.Describe()}; {Shape}";
        if (OptionParser.Flags.ContainsKey(closeName) && char.IsLower(closeName[0]))
            return $"Expected the name of the close after '->', but found the option '{closeName}'; {Shape}";

        var bare = new PairDefinition(open, Split(closeName) ?? new(open.Type, closeName), PairOptions.None);
        PairDefinition pair = OptionParser.Apply(bare, reader, out string? problem);
        if (problem is not null)
            return problem;
        if (pair.Open == pair.Close && (pair.Options & PairOptions.Value) == 0)
        {
            return $"{Spelling.Quote(openName)} is both the open and the close; "
                + "add 'value' if it is a setting that is saved and written back";
        }

        file.Pairs.Add(new(pair, span));
        return null;
    }

    private static string? ReadOff(LineReader reader, TextSpan span, PairsFile file)
    {
        if (reader.TakeName() is not { } name)
            return $"Expected a member, a type or a namespace after 'off', but found {reader.Describe()}";
        // 'off' may stand before a whole line copied from the catalogue, whose open is enough.
        if (!reader.AtEnd && !reader.TakeArrow())
        {
            return $"Expected the end of the line after {Spelling.Quote(name)}, but found {reader.Describe()}; "
                + "write one 'off' on each line";
        }

        file.SwitchedOff.Add(new(name, span));
        return null;
    }

    private static MemberName? Split(string name)
    {
        int dot = name.LastIndexOf('.');
        return dot < 0 ? null : new(name.Substring(0, dot), name.Substring(dot + 1));
    }
}
