using System.Reflection;

namespace GfpScopes.Analyzers.Diagnostics;

/// <summary>Editors drop a link that is not absolute, so a build with no public repository gives none.</summary>
internal static class HelpLinks
{
    private static readonly string? Pages = typeof(HelpLinks).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .FirstOrDefault(data => data.Key == "RulePages")?.Value;

    public static string? Of(string ruleId) => Pages is null ? null : $"{Pages}{ruleId}.md";
}
