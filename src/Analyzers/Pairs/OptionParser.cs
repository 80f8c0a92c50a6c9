namespace GfpScopes.Analyzers.Pairs;

/// <summary>Reads the options that follow a pair, in a file or in <c>[Saves]</c>.</summary>
internal static class OptionParser
{
    private static readonly string[] Keys = ["name", "held", "free", "acquired", "unless"];

    public static ImmutableSortedDictionary<string, PairOptions> Flags { get; } = Enum.GetValues(typeof(PairOptions)).Cast<PairOptions>()
        .Where(option => option != PairOptions.None)
        .ToImmutableSortedDictionary(option => option.ToString().ToLowerInvariant(), option => option, StringComparer.OrdinalIgnoreCase);

    /// <summary>Adds every option that it can read. <paramref name="problem"/> tells of the first that it cannot.</summary>
    public static PairDefinition Apply(PairDefinition pair, LineReader reader, out string? problem)
    {
        problem = null;
        while (!reader.AtEnd)
        {
            if (reader.Take(",") || reader.Take(";") || reader.Take("|"))
                continue;
            string? unread = ReadOption(ref pair, reader, describe: problem is null);
            problem ??= unread;
        }
        return pair;
    }

    private static string? ReadOption(ref PairDefinition pair, LineReader reader, bool describe)
    {
        if (reader.TakeIdentifier() is not { } word)
        {
            // Describing the rest of the line at each of its characters would take quadratic time.
            string? problem = describe ? $"Expected an option, but found {reader.Describe()}; write one pair on each line" : null;
            reader.Skip();
            return problem;
        }

        string key = word.ToLowerInvariant();
        bool hasValue = reader.Take("=");
        if (Flags.TryGetValue(key, out PairOptions flag))
        {
            if (hasValue)
                return $"The option '{key}' takes no value; write it alone, or leave it out";
            pair = pair with { Options = pair.Options | flag };
            return null;
        }

        string? value = hasValue ? reader.TakeText() : null;
        if (!Keys.Contains(key))
            return describe ? Unknown(word) : null;
        if (value is not { Length: > 0 })
            return $"The option '{key}' needs a value; write {key}=Word or {key}=\"some words\"";
        pair = key switch
        {
            "name" => pair with { Name = value },
            "held" => pair with { Held = pair.Held.AddRange(ReadList(value, reader)) },
            "free" => pair with { Free = pair.Free.AddRange(ReadList(value, reader)) },
            "unless" => pair with { Unless = SimpleName(value, reader) },
            _ => pair with { AcquiredOn = SimpleName(value, reader) },
        };
        return null;
    }

    private static string Unknown(string word)
    {
        if (word.Equals("off", StringComparison.OrdinalIgnoreCase))
            return "'off' is not an option; put it at the start of the line to switch a built-in pair off";
        if (Spelling.Nearest(word, Flags.Keys.Concat(Keys)) is { } nearest)
            return $"Unknown option {Spelling.Quote(word)}; did you mean '{nearest}'?";
        string options = string.Join(", ", Flags.Keys.Concat(Keys.Select(key => key + "=")));
        return $"Unknown option {Spelling.Quote(word)}; the options are {options}";
    }

    private static List<string> ReadList(string first, LineReader reader)
    {
        List<string> members = [SimpleName(first, reader)];
        while (reader.Take("|") && reader.TakeIdentifier() is { } next)
            members.Add(SimpleName(next, reader));
        return members;
    }

    /// <summary>The last part of a name that may be qualified, or followed by <c>()</c>.</summary>
    private static string SimpleName(string name, LineReader reader)
    {
        while (reader.Take(".") && reader.TakeIdentifier() is { } part)
            name = part;
        reader.Take("()");
        return name.Substring(name.LastIndexOf('.') + 1);
    }
}
