using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>What a path graph is built for.</summary>
internal sealed record GraphOptions
{
    /// <summary>Whether to note what is open at each call.</summary>
    public bool ProbesCalls { get; init; }

    /// <summary>Values that a caller gives to parameters.</summary>
    public IReadOnlyList<(ISymbol, Value)> Known { get; init; } = [];

    /// <summary>If set, each exit has the values of the result and of these parameters.</summary>
    public IReadOnlyList<ISymbol>? Watched { get; init; }
}

/// <summary>Makes the path graph of a body, ready to be walked.</summary>
internal static class BodyGraph
{
    /// <returns>Null for code that is still being typed.</returns>
    public static PathGraph? Build(BodySites sites, GraphOptions options)
    {
        if (IsBroken(sites) || sites.Body.Graph(sites.Cancel) is not { } flow)
            return null;
        ITypeSymbol? result = sites.Body.Method?.ReturnType.Awaited();
        GraphBuilder builder = new(new PairLowering(sites, options), sites.Cancel);
        PathGraph graph = builder.Build(flow, options.Known, options.Watched, result);
        TermRetention.Decide(graph, sites.Sites);
        Liveness.Mark(graph);
        return graph;
    }

    /// <param name="sites">The body.</param>
    /// <param name="readsRisks">Whether to read the source of callees. Without it, any call may throw.</param>
    public static RiskOf RisksOf(BodySites sites, bool readsRisks)
    {
        Risks risks = sites.Around.Analysis.Risks;
        if (readsRisks)
            return new OperationRisks(sites, risks, sites.Cancel).Of;
        return (call, _) => risks.IsPairHalf(call) ? Risk.None : Risk.Likeliest;
    }

    private static bool IsBroken(BodySites sites)
    {
        SyntaxNode syntax = sites.Body.Operation.Syntax;
        bool hasSyntaxError = syntax.ContainsDiagnostics && syntax.GetDiagnostics().Any(each => each.Severity == DiagnosticSeverity.Error);
        return hasSyntaxError || sites.Operations.Any(operation => operation is IInvalidOperation && MayBeHalf(operation, sites));
    }

    /// <summary>Whether code that does not bind may be a half, or a jump.</summary>
    private static bool MayBeHalf(IOperation invalid, BodySites sites)
    {
        bool isDeclared = !sites.AreUndeclared;

        // A method's own name is mostly in nameof, or that of a method of another type which it passes the call on to.
        bool IsHelper(string word) => isDeclared && word != sites.Body.Owner.Name && sites.Around.Summaries.MayBeHelper(word);
        bool IsPartOfPair(string word) => IsHelper(word) || sites.Resources.Any(resource =>
            resource.Pair.ClosesWith(word) || resource.Pair.OpensWith(word) || (isDeclared && word == resource.Holder?.Name));
        return invalid.Syntax is StatementSyntax || invalid.Syntax.DescendantTokens().Any(token => IsPartOfPair(token.ValueText));
    }
}
