namespace GfpScopes.Analyzers.Scopes;

/// <summary>The first words of method names that belong together, as in <c>BeginBatch</c> and <c>EndBatch</c>.</summary>
internal static class Verbs
{
    private static readonly (string Open, string Close)[] All =
    [
        ("Begin", "End"), ("Push", "Pop"), ("Suspend", "Resume"), ("Pause", "Resume"),
        ("Enter", "Exit"), ("Enter", "Leave"), ("Lock", "Unlock"), ("Lock", "UnLock"), ("Acquire", "Release"),
        ("Freeze", "Thaw"), ("Freeze", "Unfreeze"), ("Indent", "Unindent"), ("Indent", "Outdent"), ("Indent", "Dedent"),
    ];

    /// <summary>Nearly every call is asked about, and nearly all are ruled out by their first letter.</summary>
    public static bool MayOpen(string name) =>
        name.Length > 0 && name[0] is 'A' or 'B' or 'E' or 'F' or 'I' or 'L' or 'P' or 'S' && StartsWithOpen(name);

    public static bool Match(string open, string close) => Array.Exists(All, verbs =>
        StartsWith(open, verbs.Open)
        && StartsWith(close, verbs.Close)
        && open.AsSpan(verbs.Open.Length).SequenceEqual(close.AsSpan(verbs.Close.Length)));

    /// <summary>Whether the names may just as well put a value in and take one out.</summary>
    public static bool MayBeOfStack(string open) => StartsWith(open, "Push");

    private static bool StartsWithOpen(string name)
    {
        foreach ((string open, _) in All)
        {
            if (StartsWith(name, open))
                return true;
        }

        return false;
    }

    private static bool StartsWith(string name, string verb) =>
        name.AsSpan().StartsWith(verb.AsSpan()) && (name.Length == verb.Length || !char.IsLower(name[verb.Length]));
}
