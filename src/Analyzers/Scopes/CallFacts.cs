namespace GfpScopes.Analyzers.Scopes;

/// <summary>What is open at one call, over all the paths that reach it.</summary>
internal sealed class CallFacts(IOperation operation)
{
    public IOperation Operation { get; } = operation;
}
