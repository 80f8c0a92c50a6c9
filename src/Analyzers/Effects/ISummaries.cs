namespace GfpScopes.Analyzers.Effects;

/// <summary>What the walk of one body may ask about other code.</summary>
internal interface ISummaries
{
    /// <summary>A quick test: false if no method of that name, or constructor of a type of that name, is a helper.</summary>
    bool MayBeHelper(string name);

    /// <summary>The same, but also for a method whose summary is worked out only when it is asked for.</summary>
    bool MayHaveSummary(string name);

    /// <summary>The summary of a method, an accessor or a constructor in this compilation.</summary>
    Summary Of(IMethodSymbol method);

    /// <summary>The same summaries, for a request that stops the work on those which are not known yet.</summary>
    ISummaries For(CancellationToken cancel);
}
