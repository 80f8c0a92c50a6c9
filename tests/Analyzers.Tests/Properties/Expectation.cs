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
    public static Expectation For(Block method)
    {
        Ledger ledger = PathWalk.Run(method);
        Fault[] faults = [.. ledger.Faults.Where(fault => !fault.Pair.IsLock || Closes(method, fault.Pair).Any())];
        if (faults.Length == 0)
            return new(Verdict.Correct, faults);

        int excused = faults.Count(fault => fault.Pair.IsLock && (MayBeHandedOver(method, fault.Pair, ledger) || IsAloneOnItsBranch(method, fault)));
        if (excused == faults.Length)
            return new(Verdict.Excused, faults);

        // Crossed restores involve two pairs, so it is open which is "the first", and which pair has "no other warning".
        bool crossedAndMore = faults.Length > 1 && faults.Any(fault => fault.Rule == "GFP105");
        if (excused > 0 || ledger.IsAmbiguous || crossedAndMore)
            return new(Verdict.Faulty, faults);

        return new(Verdict.Exact, [.. faults.Where(fault => fault.Rule != "GFP102" || faults.All(other => other.Pair != fault.Pair || other.Rule == "GFP102"))]);
    }

    public bool IsMetBy((int Line, string Rule)[] warnings, Printer source)
    {
        (int Line, string Rule)[] expected = [.. Faults.Select(fault => (source.LineOf(fault.At), fault.Rule))];
        bool allBlamed = warnings.All(warning => expected.Any(fault => fault.Line == warning.Line));
        return Verdict switch
        {
            Verdict.Faulty => allBlamed && warnings.Length > 0,
            Verdict.Excused => allBlamed,
            _ => warnings.Order().SequenceEqual(expected.Order()),
        };
    }

    private static IEnumerable<Close> Closes(Block block, Pair pair) => block.Descendants.OfType<Close>().Where(close => close.Pair == pair);

    /// <summary>A half with no counterpart but in other arms only opens, or only closes, as in <c>SetLocked(bool)</c>.</summary>
    private static bool IsAloneOnItsBranch(Block method, Fault fault) => method.Descendants
        .Where(half => fault.At is Open ? half is Close close && close.Pair == fault.Pair : half is Open open && open.Pair == fault.Pair)
        .All(half => method.Descendants.Any(fork => fork is If or Switch && ArmOf(fork, half) is { } arm && ArmOf(fork, fault.At) is { } other && !ReferenceEquals(arm, other)));

    private static Block? ArmOf(Statement fork, Statement half) => fork.Blocks.FirstOrDefault(arm => arm.Descendants.Contains(half, ReferenceEqualityComparer.Instance));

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
