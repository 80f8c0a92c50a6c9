namespace GfpScopes.Analyzers.Tests.Properties;

internal enum Verdict
{
    /// <summary>No warning.</summary>
    Correct,

    /// <summary>These rules on these lines, and nothing else.</summary>
    Exact,

    /// <summary>The rules leave open which of the faults to name: at least one warning, and each on a line that the walk blames.</summary>
    Faulty,

    /// <summary>Every fault could be a lock being handed over: warnings are optional, but only on lines that the walk blames.</summary>
    Excused,
}

/// <summary>What the analyzer must say about a method, as finely as the rules settle it.</summary>
internal sealed record Expectation(Verdict Verdict, Fault[] Faults)
{
    /// <summary>Opens of a faulty pair that no path reaches. To the analyzer a bare <c>throw;</c> can be of any type, so it may look into a dead handler.</summary>
    private Statement[] Dead { get; init; } = [];

    public static Expectation For(Block method)
    {
        Ledger ledger = PathWalk.Run(method);
        Fault[] faults = [.. ledger.Faults.Where(fault => !fault.Pair.IsLock || Closes(method, fault.Pair).Any())];
        if (faults.Length == 0)
            return new(Verdict.Correct, faults);

        int excused = faults.Count(fault => fault.Pair.IsLock && (MayBeHandedOver(method, fault.Pair, ledger) || !ledger.SharesAPathWithItsOtherHalf(fault.At)));
        if (excused == faults.Length)
            return new(Verdict.Excused, faults);

        // Crossed restores involve two pairs, so it is open which is "the first", and which pair has "no other warning".
        bool crossedAndMore = faults.Length > 1 && faults.Any(fault => fault.Rule == "GFP105");
        if (excused > 0 || ledger.IsAmbiguous || crossedAndMore)
            return new(Verdict.Faulty, faults);

        return new(Verdict.Exact, [.. faults.Where(fault => fault.Rule != "GFP102" || faults.All(other => other.Pair != fault.Pair || other.Rule == "GFP102"))])
        {
            Dead = [.. method.Descendants.OfType<Open>().Where(open => !ledger.Reaches(open) && faults.Any(fault => fault.Pair == open.Pair))],
        };
    }

    public bool IsMetBy((int Line, string Rule)[] warnings, Printer source)
    {
        warnings = [.. warnings.Where(warning => Dead.All(open => source.LineOf(open) != warning.Line))];
        (int Line, string Rule)[] expected = [.. Faults.Select(fault => (source.LineOf(fault.At), fault.Rule))];
        bool allBlamed = warnings.All(warning => expected.Any(fault => fault.Line == warning.Line));
        return Verdict switch
        {
            Verdict.Faulty => allBlamed && warnings.Length > 0,
            Verdict.Excused => allBlamed,
            _ => warnings.Order().SequenceEqual(expected.Order()),
        };
    }

    /// <summary>Whether all that differs is a lock that stays open at an exit, while a public member could close it.</summary>
    public bool IsMetButForHandOvers((int Line, string Rule)[] warnings, Printer source)
    {
        Fault[] handed = [.. Faults.Where(fault => fault.Rule == "GFP101" && source.HasPublicCloser(fault.Pair))];
        (int Line, string Rule)[] excused = [.. handed.Select(fault => (source.LineOf(fault.At), fault.Rule))];

        // Once the exit is excused, an exception that skips the close can be named in its place.
        bool IsAboutHandOver((int Line, string Rule) warning) => warning.Rule is "GFP101" or "GFP102" && excused.Contains((warning.Line, "GFP101"));
        return IsMetBy([.. warnings.Where(warning => !IsAboutHandOver(warning)), .. excused], source);
    }

    private static IEnumerable<Close> Closes(Block block, Pair pair) => block.Descendants.OfType<Close>().Where(close => close.Pair == pair);

    private static bool MayBeHandedOver(Block method, Pair pair, Ledger ledger)
    {
        Statement[] halves = [.. method.Descendants.Where(half => ledger.Reaches(half) && ((half as Open)?.Pair ?? ((Close)half).Pair) == pair)];
        bool onlyOpensOrOnlyCloses = !halves.OfType<Open>().Any() || !halves.OfType<Close>().Any();
        bool dropsCallersLock = halves is [Close, ..];
        bool loopTakesOrReleasesMany = method.Descendants.OfType<Loop>()
            .Any(loop => loop.Body.Descendants.OfType<Open>().Any(open => open.Pair == pair) != Closes(loop.Body, pair).Any());
        return onlyOpensOrOnlyCloses || dropsCallersLock || loopTakesOrReleasesMany;
    }
}
