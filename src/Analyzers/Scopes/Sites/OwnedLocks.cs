using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the locks that are held from their construction, as <c>new Mutex(true)</c> is.</summary>
internal static class OwnedLocks
{
    public static bool IsMadeBy(IOperation creation, Library library) =>
        creation is IObjectCreationOperation { Arguments: [{ Value: var isOwned }] }
            && isOwned.Number() == 1
            && library.Of(creation) == Behaviour.Owns;

    /// <summary>An open for each such lock that the body puts in a field and does not close itself.</summary>
    public static IEnumerable<Site> In(BodySites sites) =>
        from creation in sites.Body.Operations
        where IsMadeBy(creation, sites.Around.Analysis.Library)
        let field = creation.StoredIn() as IFieldSymbol
        where field is not null && !sites.Resources.Any(resource => field.Is(resource.Holder))
        from pair in sites.Around.Analysis.Table.PairsOf(creation.Type!)
        let path = new AccessPath(field.IsStatic ? PathRoot.Static : PathRoot.This, ImmutableArray.Create<ISymbol>(field))
        select new Site(isOpen: true, new(pair, path, -1), creation);
}
