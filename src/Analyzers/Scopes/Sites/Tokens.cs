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
        DescribeVariable(site);
    }

    public static bool IsDiscarded(Site site) =>
        site.Completion.Consumer() is IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation };

    public static void DescribeVariable(Site site)
    {
        if (site.Variable is ILocalSymbol or IParameterSymbol)
            site.Slot = new(Effects.PathRoot.Variable, ImmutableArray<ISymbol>.Empty) { Variable = site.Variable };
    }

    /// <summary>Once all calls are applied: marks the opens whose token a function that is not followed can reach.</summary>
    public static void NoteCaptures(BodySites sites)
    {
        if (sites.Member.Bodies.Count == 1)
            return;
        foreach (Site site in sites.Sites.Where(site => site.IsOpen && site.Is(SiteTraits.HasToken)))
        {
            if (site.Variable is ILocalSymbol or IParameterSymbol && !sites.Member.UsesOf(site.Variable).All(use => IsSeen(use, sites)))
                site.Traits |= SiteTraits.Captured;
        }
    }

    /// <summary>Whether a use of a variable is in the body, or in a lambda whose summary tells what it does with that token.</summary>
    public static bool IsSeen(IOperation use, BodySites sites) => sites.IsFollowed(use) || sites.Calls.Values.Any(applied =>
        applied.Call is { SharesThis: true, Summary.Maybe.IsEmpty: true } call
        && sites.Member.BodyOf(call.Function)?.Operation.Syntax.Contains(use.Syntax) == true
        && call.Summary.Exact.Any(change => change.Token is { Members.IsEmpty: true } token
            && token.Variable.Is(use.Variable())
            && (change.Kind == Effects.ChangeKind.Opens ? use.IsChanged() : change.KeepsToken || !use.IsChanged())));
}
