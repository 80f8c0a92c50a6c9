using GfpScopes.Analyzers.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Puts together a diagnostic about masks or reclaim. Its additional locations are its subject, then its hops.</summary>
internal sealed record Report(DiagnosticDescriptor Rule, Location At)
{
    /// <summary>Where the lock is taken, or the declaration that the fix changes.</summary>
    public Location? Subject { get; init; }

    /// <summary>The calls that lead to the fault, other than the one that it is reported at.</summary>
    public Location[] Hops { get; init; } = [];

    private ImmutableDictionary<string, string?> Properties { get; init; } = ImmutableDictionary<string, string?>.Empty;

    public Report With(string key, string? value) => value is null ? this : this with { Properties = Properties.Add(key, value) };

    public Diagnostic Saying(params object[] arguments)
    {
        Report whole = Subject is null && Hops.Length > 0 ? With(DiagnosticProperties.OnlyHops, "true") : this;
        return Diagnostic.Create(Rule, At, Subject is null ? Hops : Hops.Prepend(Subject), whole.Properties, arguments);
    }
}
