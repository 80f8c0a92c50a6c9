namespace GfpScopes.Analyzers.Flow;

/// <summary>Ends the analysis of one body. The message completes "was not checked because".</summary>
internal sealed class TooComplexException(string reason) : Exception(reason);
