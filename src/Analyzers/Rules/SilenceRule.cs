using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Scopes;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP903: on request, why a half got no warning.</summary>
internal static class SilenceRule
{
    private const string Option = "gfp_explain_silence";

    public static bool IsOn(AnalyzerOptions options, SyntaxTree tree) =>
        options.AnalyzerConfigOptionsProvider.GetOptions(tree).TryGetValue(Option, out string? setting)
        && bool.TryParse(setting, out bool isOn)
        && isOn;

    public static IEnumerable<Diagnostic> Report(BodyFacts facts) =>
        from site in facts.Sites
        where !site.Pair.IsSilent && !site.Is(SiteTraits.Implicit)
        where !facts.Findings.Any(finding => IsAbout(finding, site))
        let reason = ReasonFor(site, facts)
        where reason is not null
        select Diagnostic.Create(Descriptors.Silence, site.Syntax.GetLocation(), PairMessages.Subject(site), reason);

    private static bool IsAbout(Finding finding, Site site) =>
        !finding.IsSuggestion && (finding.Site == site || finding.Other == site);

    private static string? ReasonFor(Site site, BodyFacts facts)
    {
        if (facts.Silences.FirstOrDefault(silence => silence.Site == site) is { } recorded)
            return site.Resource.UnknowableBecause ?? recorded.Reason;
        if (!site.IsOpen)
            return site.Resource.Opens.Count == 0 ? "the method only closes it, and leaves the open to its caller" : null;
        return site.Resource.UnknowableBecause ?? "it is closed on every path that is likely to run";
    }
}
