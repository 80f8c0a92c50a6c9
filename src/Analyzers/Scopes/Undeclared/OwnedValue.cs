using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A pooled array, a handle or native memory that the body takes into a local. The value itself is the token.</summary>
/// <param name="pair">Its kind.</param>
/// <param name="locals">The locals that it is stored in or copied to.</param>
/// <param name="halves">The opens and the closes on those.</param>
internal sealed class OwnedValue(Pair pair, List<ISymbol> locals, HalfUse[] halves) : UndeclaredPair
{
    private Custody? _custody;

    public static IEnumerable<OwnedValue> Among(HalfUse[] all, Body body)
    {
        HashSet<ISymbol> taken = new(SymbolEqualityComparer.Default);
        foreach (HalfUse open in all.Where(use => use.Half.Role == Role.Open))
        {
            if (VariableOf(open) is not ILocalSymbol { IsRef: false } first
                || !body.Declares(first)
                || taken.Contains(first)
                || Neatness.IsUsed(open.Operation))
                continue;
            List<ISymbol> locals = AndCopies(first, body.Member);
            taken.UnionWith(locals);
            HalfUse[] halves = Array.FindAll(all, use => use.Half.Pair == open.Half.Pair && locals.Exists(VariableOf(use).Is));

            // "Return(data); data = larger;" in a loop has two values from one open, which a walk does not tell apart.
            if (locals.Count == 1 || !halves.Any(use => use.Half.Role == Role.Open && IsInLoop(use.Operation)))
                yield return new(open.Half.Pair, locals, halves);
        }
    }

    public override void AddTo(BodySites sites)
    {
        AccessPath path = new(PathRoot.Variable, ImmutableArray<ISymbol>.Empty) { Variable = locals[0] };
        Resource resource = sites.ResourceAt(pair, path);
        foreach (HalfUse use in halves)
        {
            if (use.Half.Role is Role.Held or Role.Free)
            {
                sites.Queries[use.Operation.Syntax] = new(resource, use.Half.Role == Role.Held);
                continue;
            }

            Site site = sites.Add(use.Half.Role == Role.Open, resource, use.Operation);
            (site.Variable, site.Traits) = (VariableOf(use), SiteTraits.HasToken);
            if (site.IsOpen)
                Tokens.DescribeVariable(site);
            else
                site.Argument = use.Operation.Arguments().FirstOrDefault();
        }

        foreach (IOperation use in locals.SelectMany(sites.Member.UsesOf))
        {
            if (use.Consumer() is IBinaryOperation test
                && test.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals
                && (IsZero(test.LeftOperand) || IsZero(test.RightOperand)))
            {
                sites.Queries[test.Syntax] = new(resource, test.OperatorKind == BinaryOperatorKind.NotEquals);
            }
        }
    }

    public override bool MustCloseOnSuccess(Resource resource, BodySites sites) => CustodyIn(sites) == Custody.Stays;

    protected override string? FindExcuse(Resource resource, BodySites sites) =>
        CustodyIn(sites) >= Custody.Unknown ? "other code may keep or release it" : null;

    private static ISymbol? VariableOf(HalfUse use) => use.Half.Role == Role.Open
        ? use.Operation.StoredIn()
        : (use.Operation.Arguments().FirstOrDefault()?.Value ?? use.Operation.Instance()).Variable();

    private static bool IsInLoop(IOperation operation) => operation.AncestorsInFunction().Any(outer => outer is ILoopOperation);

    private static bool IsZero(IOperation value) =>
        value.Unwrap() is IFieldReferenceOperation { Field.Name: "Zero" } or IDefaultValueOperation { Type.IsValueType: true }
        || value.Unwrap().Number() == 0;

    private static List<ISymbol> AndCopies(ILocalSymbol first, Member member)
    {
        List<ISymbol> locals = [first];
        for (int i = 0; i < locals.Count; i++)
        {
            foreach (IOperation use in member.UsesOf(locals[i]))
            {
                IOperation? source = use.IsWritten()
                    ? ((IAssignmentOperation)use.Parent!).Value
                    : (use as IVariableDeclaratorOperation)?.GetVariableInitializer()?.Value;
                if ((source is null ? use.StoredIn() : source.Variable()) is ILocalSymbol copy && !locals.Exists(copy.Is))
                    locals.Add(copy);
            }
        }

        return locals;
    }

    /// <summary>Where only a suggestion can come of it, no callee is read.</summary>
    private Custody CustodyIn(BodySites sites)
    {
        bool readsCallees = !pair.Has(PairOptions.Optional) || !halves.Any(use => use.Half.Role == Role.Close);
        return _custody ??= new CustodyReader(sites, [.. halves.Select(use => use.Operation)], readsCallees).Of(locals);
    }
}
