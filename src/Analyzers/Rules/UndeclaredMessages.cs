using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Words a finding about a pair that nobody declared, so that it shows the close that the guess rests on.</summary>
internal static class UndeclaredMessages
{
    public static object[] For(Finding finding)
    {
        Site site = finding.Site;
        string method = site.Pair.Definitions[0].Close.Member;
        (string closed, string close) = site.Pair.Basis switch
        {
            Basis.SavedValue => ("is put back", "put it back"),
            Basis.BusyFlag => ("is reset", "reset it"),
            Basis.MatchingNames => ($"is matched by '{method}'", $"call '{method}'"),
            _ => ("is released", "release it"),
        };
        int? line = finding.Other is { } other ? PairMessages.Line(other.Syntax) : null;
        string exit = PairMessages.Exit(finding.Witness, finding.Fault == Fault.OpenAtExit ? "when" : "if");
        (string problem, string advice) = finding.Fault switch
        {
            Fault.ClosedTwice or Fault.MayNotBeOpen => ($"{closed} twice on some path", $"{close} once, in a finally block"),
            Fault.OpenedAgainInFinally => ($"is called on line {line}, and again in this finally block", $"{close} here"),
            Fault.TokenOverwritten when finding.Other is { IsOpen: true } =>
                ($"is not released before line {line} overwrites it", $"{close} first"),
            _ when line is null => ("never leaves the method, and is never released", $"call '{method}' in a finally block"),
            _ => ($"{closed} on line {line}, but not {exit}", $"{close} in a finally block"),
        };
        return [Subject(site.IsOpen ? site : finding.Other ?? site), problem, advice];
    }

    public static string Subject(Site site) => site.Pair.Basis switch
    {
        Basis.MatchingNames => $"'{Quotes.OfThrower(site.Syntax)}'",
        Basis.Declared => $"The {site.Pair.Name} in '{site.Variable?.Name}'",
        _ => $"'{Quotes.Of(site.Operation.Children.First().Syntax)}'",
    };
}
