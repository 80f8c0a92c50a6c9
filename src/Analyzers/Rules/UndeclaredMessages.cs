using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Words a finding about a pair that nobody declared, so that it shows the close that the guess rests on.</summary>
internal static class UndeclaredMessages
{
    public static object[] For(Finding finding)
    {
        Site site = finding.Site;
        string subject = Subject(site.IsOpen ? site : finding.Other ?? site);
        (string closed, string close) = site.Pair.Basis switch
        {
            Basis.SavedValue => ("is put back", "put it back"),
            Basis.BusyFlag => ("is reset", "reset it"),
            Basis.MatchingNames => ($"is matched by '{site.Pair.Definitions[0].Close.Member}'", $"call '{site.Pair.Definitions[0].Close.Member}'"),
            _ => ("is released", "release it"),
        };
        string advice = $"{close} in a finally block";
        int? line = finding.Other is { } other ? PairMessages.Line(other.Syntax) : null;
        return finding.Fault switch
        {
            Fault.ClosedTwice or Fault.MayNotBeOpen when site.Pair.Has(PairOptions.Owned) =>
                [subject, "is released twice on some path", $"{close} once, in a finally block"],
            Fault.ClosedTwice or Fault.MayNotBeOpen =>
                [$"{subject} on line {line}", $"{closed} here, on a path where that has been called already", $"{close} once, in a finally block"],
            Fault.OpenedAgainInFinally => [subject, $"is called on line {line}, and again in this finally block", $"{close} here"],
            Fault.TokenOverwritten when finding.Other is { IsOpen: true } => [subject, $"is not released before line {line} overwrites it", $"{close} first"],
            _ when line is null => [subject, "never leaves the method, and is never released", $"call '{site.Pair.Definitions[0].Close.Member}' in a finally block"],
            _ => [subject, $"{closed} on line {line}, but not {PairMessages.Exit(finding.Witness, finding.Fault == Fault.OpenAtExit ? "when" : "if")}", advice],
        };
    }

    public static string Subject(Site site) => site.Pair.Basis switch
    {
        Basis.MatchingNames => $"'{Quotes.OfThrower(site.Syntax)}'",
        Basis.Declared => $"The {site.Pair.Name} in '{site.Variable?.Name}'",
        _ => $"'{Quotes.Of(site.Operation.Children.First().Syntax)}'",
    };
}
