using System.Globalization;

namespace GfpScopes.Analyzers.Diagnostics;

/// <summary>Gives a warning the attribute that would suppress it, which AcceptWarnings.targets reads from the SARIF log.</summary>
internal static class Suppressions
{
    private const string Property = "suppression";

    public static Diagnostic Attach(Diagnostic found, ISymbol owner)
    {
        // The compiler finds no attribute for the getter of an expression-bodied property.
        ISymbol target = (owner as IMethodSymbol)?.AssociatedSymbol ?? owner;
        if (found.DefaultSeverity < DiagnosticSeverity.Warning
            || found.Id == RuleIds.InternalError
            || DocumentationCommentId.CreateDeclarationId(target) is not { } id)
        {
            return found;
        }

        DiagnosticDescriptor rule = found.Descriptor;
        string attribute = "[assembly: System.Diagnostics.CodeAnalysis.SuppressMessage("
            + $"\"{rule.Category}\", \"{rule.Id}\", Scope = \"member\", Target = \"~{id}\")]";
        return Diagnostic.Create(
            rule.Id, rule.Category, found.GetMessage(CultureInfo.InvariantCulture), found.Severity, found.DefaultSeverity,
            rule.IsEnabledByDefault, found.WarningLevel, rule.Title, rule.Description, rule.HelpLinkUri,
            found.Location, found.AdditionalLocations, rule.CustomTags, found.Properties.SetItem(Property, attribute));
    }
}
