using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Notes where an open's token or scope object goes.</summary>
internal static class Tokens
{
    /// <summary>For an open that returns it.</summary>
    public static void Describe(Site site, bool isScope, BodySites sites)
    {
        site.Traits |= isScope ? SiteTraits.HasToken | SiteTraits.ScopeObject : SiteTraits.HasToken;
        if (IsDiscarded(site))
            site.Traits |= SiteTraits.Discarded;
        site.Variable = site.Completion.StoredIn();
        if (site.Completion.Consumer() is ISimpleAssignmentOperation assignment)
            site.Slot = sites.Paths.Of(assignment.Target);
        DescribeVariable(site, sites);
    }

    public static bool IsDiscarded(Site site) =>
        site.Completion.Consumer() is IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation };

    public static void DescribeVariable(Site site, BodySites sites)
    {
        if (site.Variable is not (ILocalSymbol or IParameterSymbol))
            return;
        site.Slot = new(Effects.PathRoot.Variable, ImmutableArray<ISymbol>.Empty) { Variable = site.Variable };
        if (sites.Member.Bodies.Count > 1 && sites.Member.UsesOf(site.Variable).Any(use => !sites.IsFollowed(use)))
            site.Traits |= SiteTraits.Captured;
    }
}
