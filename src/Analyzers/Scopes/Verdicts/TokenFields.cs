using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Judges tokens that are kept in a private field, from every use of that field in its type.</summary>
internal sealed class TokenFields(BodySites sites)
{
    private readonly Dictionary<ISymbol, IOperation[]> _uses = new(SymbolEqualityComparer.Default);

    public bool IsNeverRestored(Site open) =>
        (PrivateField(open) ?? PrivateField(open, OnlyCopy(open))) is { } field
            && (open.Pair.IsReclaimScope || open.Is(SiteTraits.ScopeObject))
            && !Reads(field).Any();

    /// <summary>Whether no other member reads the field, which makes it as good as a local.</summary>
    public bool IsPrivateToBody(Site open) => PrivateField(open) is { } field && Reads(field).All(IsInBody);

    private bool IsInBody(IOperation use) =>
        use.Syntax.SyntaxTree == sites.Body.Operation.Syntax.SyntaxTree
        && sites.Body.Operation.Syntax.Span.Contains(use.Syntax.Span);

    /// <summary>The fault in restoring a field whose value came from another member, if the type shows one.</summary>
    public Fault? FaultOfRestore(Site close)
    {
        if (PrivateField(close) is not { } field || !close.Pair.Has(PairOptions.Strict))
            return null;
        IOperation[] uses = UsesOf(field);
        if (uses.Any(use => use.Parent is IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } or ITupleOperation))
            return null;

        IOperation[] stores = uses.Where(use => use.IsWritten()).ToArray();
        (IOperation Store, Pair? Pair)[] saves = stores
            .Where(store => !IsConstant(store))
            .Select(store => (store, SavedBy(Stored(store))))
            .ToArray();
        if (saves.Length == 0)
            return null;
        if (saves.All(save => save.Pair is not null && save.Pair != close.Pair))
            return Fault.OtherKind;
        return saves.All(save => save.Pair is not null && IsClearedAtOnce(save.Store, uses)) ? Fault.ConstantToken : null;
    }

    private static IOperation Stored(IOperation target) => ((ISimpleAssignmentOperation)target.Parent!).Value.Unwrap();

    private static bool IsConstant(IOperation target) => Stored(target).ConstantValue.HasValue || Stored(target) is IDefaultValueOperation;

    /// <summary>Whether the next use of the field, in the same block, writes a constant over the save.</summary>
    private static bool IsClearedAtOnce(IOperation store, IOperation[] uses) =>
        uses.ElementAtOrDefault(Array.IndexOf(uses, store) + 1) is { } next && next.IsWritten() && IsConstant(next)
        && next.Parent!.Parent?.Parent is IBlockOperation block && block == store.Parent!.Parent?.Parent
        && !block.Descendants()
            .Any(between => between is IInvocationOperation
                && between.Syntax.SpanStart > store.Parent.Syntax.Span.End
                && between.Syntax.SpanStart < next.Syntax.SpanStart);

    private static ISymbol? PrivateField(Site site) => PrivateField(site, site.Variable);

    private static ISymbol? PrivateField(Site site, ISymbol? variable) =>
        variable is (IFieldSymbol or IPropertySymbol) and { DeclaredAccessibility: Accessibility.Private }
            && site.TokenPath is null
            && site.Is(SiteTraits.HasToken)
        && (variable is IFieldSymbol
            || variable.ContainingType.GetMembers().Any(member => member is IFieldSymbol backing && variable.Is(backing.AssociatedSymbol)))
            ? variable
            : null;

    /// <summary>Where the token goes from its local, if that is all the local is read for.</summary>
    private ISymbol? OnlyCopy(Site open) =>
        open.Variable is ILocalSymbol local
            && sites.Member.UsesOf(local).Where(use => use is ILocalReferenceOperation && !use.IsWritten()).ToArray() is [{ } read]
                ? read.StoredIn()
                : null;

    private Pair? SavedBy(IOperation value)
    {
        List<HalfUse> found = [];
        sites.Around.Analysis.Halves.Collect(value, found);
        IEnumerable<Change> ofHelper = value.Callee() is { } callee ? sites.Around.Summaries.Of(callee).Exact : [];
        return found.Find(use => use.Half.Role == Role.Open)?.Half.Pair
            ?? (ofHelper.ToArray() is [{ Carrier: Carrier.Result } save] ? save.Pair : null);
    }

    /// <summary>The uses that could lead to a restore. Comparing or printing the field cannot.</summary>
    private IEnumerable<IOperation> Reads(ISymbol field) => UsesOf(field).Where(use =>
        !use.IsWritten() && use.Consumer() is not (IInterpolationOperation
            or IIsPatternOperation { Pattern: IConstantPatternOperation or INegatedPatternOperation })
        && use.Consumer() is not IBinaryOperation { Type.SpecialType: SpecialType.System_Boolean or SpecialType.System_String });

    private IOperation[] UsesOf(ISymbol field)
    {
        if (!_uses.TryGetValue(field, out IOperation[]? uses))
            _uses[field] = uses = sites.Member.Sources.ReferencesTo(field, sites.Cancel).ToArray();
        return uses;
    }
}
