namespace GfpScopes.Analyzers.Diagnostics;

/// <summary>Keys of what a diagnostic tells its fix.</summary>
internal static class DiagnosticProperties
{
    /// <summary>The scope that the code needs, <c>NoFs</c> or <c>NoIo</c>. On GFP001 to GFP004 and GFP201.</summary>
    public const string Scope = nameof(Scope);

    /// <summary>
    /// The lock or transaction that is held, as the source spells it.
    /// On GFP003, GFP004, GFP109 and GFP201, if one is known.
    /// </summary>
    public const string Lock = nameof(Lock);

    /// <summary>The level for <c>[ReclaimLock]</c>, <c>Fs</c> or <c>Io</c>. On GFP202, if the code tells.</summary>
    public const string Level = nameof(Level);

    /// <summary>The shrinker that would never run once the lock is marked. On GFP202, if every rent would get a scope.</summary>
    public const string Starves = nameof(Starves);

    /// <summary>Present if every additional location is a hop of the chain of calls.</summary>
    public const string OnlyHops = nameof(OnlyHops);

    /// <summary>The additional location that a fix works on: where the lock is taken, or the declaration to mark.</summary>
    public static Location? Subject(this Diagnostic diagnostic) =>
        diagnostic.AdditionalLocations is [var first, ..] && !diagnostic.Properties.ContainsKey(OnlyHops) ? first : null;
}
