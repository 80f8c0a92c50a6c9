namespace GfpScopes.Analyzers.Throws;

/// <summary>How likely an operation is to throw. The last three all earn a warning, which names the likeliest.</summary>
internal enum Risk
{
    None,

    /// <summary>A collection, a log line, a library's property. Only NOFS and NOIO scopes are guarded against these.</summary>
    Unlikely,

    /// <summary>A library's method, a call whose targets are unknown, a sequence of unknown origin, a guard against misuse.</summary>
    Likely,

    /// <summary>A delegate, parsing, a <c>throw</c> that is no guard.</summary>
    Likelier,

    /// <summary>An <c>await</c>, or I/O.</summary>
    Likeliest,
}
