namespace GfpScopes.Analyzers.Pairs;

/// <summary>What says that two halves are a pair.</summary>
internal enum Basis
{
    /// <summary>The catalogue, a pairs file or an attribute.</summary>
    Declared,

    /// <summary>A field or a property is copied, overwritten and written back.</summary>
    SavedValue,

    /// <summary>A flag is set, reset, and tested to keep work out.</summary>
    BusyFlag,

    /// <summary>Their names match, as <c>BeginBatch</c> and <c>EndBatch</c> do.</summary>
    MatchingNames,
}
