using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Most pairs are written as the textbook has them. A body with only those needs no walk.</summary>
internal static class Neatness
{
    /// <summary>Whether each open is in a <c>using</c>, or just above a <c>try</c> whose <c>finally</c> starts with its close.</summary>
    public static bool IsNeat(BodySites sites)
    {
        if (sites.PossibleChanges.Count > 0 || sites.Calls.Values.Any(call => call.Cases.Count == 0))
            return false;
        HashSet<Site> paired = [];
        foreach (Site open in sites.Sites.Where(site => site.IsOpen))
        {
            if (open.Is(SiteTraits.ScopeObject) && IsUsed(open.Completion))
                continue;
            if (open.Is(SiteTraits.HasToken | SiteTraits.CanFail) || CloseBelow(open) is not { } close || !paired.Add(close))
                return false;
        }

        bool alwaysChanges = sites.Calls.Values.All(call => call.Cases.Count(each => !each.Outcome.Throws) == 1);
        return alwaysChanges && sites.Sites.Count > 0 && sites.Sites.TrueForAll(site => site.IsOpen || paired.Contains(site));
    }

    public static bool IsUsed(IOperation scope) => scope.Consumer()
        is IUsingOperation or IVariableInitializerOperation { Parent.Parent.Parent.Parent: IUsingOperation or IUsingDeclarationOperation };

    private static Site? CloseBelow(Site open)
    {
        if (open.Pair.Has(PairOptions.Value) || open.Completion.Parent is not IExpressionStatementOperation statement)
            return null;
        if (statement.Syntax.NextStatement() is not TryStatementSyntax { Finally.Block.Statements: [var first, ..] })
            return null;
        return open.Resource.Closes.Find(close => close.Completion.Parent is IExpressionStatementOperation { Syntax: var own }
            && own == first
            && !close.Is(SiteTraits.DoesMore));
    }
}
