using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A field or a property that is copied to a local, overwritten, and written back from that local.</summary>
internal sealed class SavedValue(Pair pair, IOperation[] uses) : UndeclaredPair
{
    public static SavedValue? Of(ISymbol member, IOperation[] uses)
    {
        ISymbol?[] copies = [.. uses.Where(use => !use.IsChanged()).Select(use => use.StoredIn()).OfType<ILocalSymbol>()];
        bool IsWriteBack(IOperation use) =>
            use.IsWritten() && copies.Any(((IAssignmentOperation)use.Parent!).Value.Variable().Is);
        return uses.Any(IsWriteBack) && uses.Any(use => use.IsOverwritten() && !IsWriteBack(use))
            ? new(PairOf(Basis.SavedValue, member.Name, member.Name, member.Name, PairOptions.Value), uses)
            : null;
    }

    public override void AddTo(BodySites sites)
    {
        Half read = new(Role.Open, pair, pair.Definitions[0]), write = read with { Role = Role.Close };
        SettingSites.Add(sites, [.. uses.Select(use => new HalfUse(use, use.IsOverwritten() ? write : read))]);
    }

    protected override string? FindExcuse(Resource resource, BodySites sites)
    {
        Library library = sites.Around.Analysis.Library;
        if (library.Of(uses[0]) == Behaviour.Transient)
            return "it goes back by itself";
        if (sites.Body.IsAsync && library.Of(uses[0]) == Behaviour.Flows)
            return "an async method's change does not reach its caller";

        // A cursor goes back, and then on to the next thing to try.
        if (resource.Opens.Exists(open => resource.Closes.Exists(close => close.Syntax.SpanStart < open.Syntax.SpanStart)))
            return "it is changed again after it is put back, as in backtracking";
        foreach (ISymbol copy in resource.Closes.Select(close => close.Variable).OfType<ISymbol>())
        {
            // "int next = _count; _count = 0; next++; _count = next;" works on the value, and saves nothing.
            if (sites.Member.WritesTo(copy).Any(write => !IsSave(write))
                || sites.Member.UsesOf(copy).Any(use => IsChangedInPlace(use, library)))
            {
                return "the copy is changed before it is written back";
            }

            if (!sites.Member.UsesOf(copy).All(sites.IsFollowed))
                return "a lambda or a local function has the saved value";
        }

        return null;
    }

    private static bool IsChangedInPlace(IOperation copy, Library library) => copy.Parent switch
    {
        IMemberReferenceOperation part => copy.Type?.IsValueType == true && part.IsChanged(),
        IInvocationOperation { TargetMethod.ReturnsVoid: true } call => library.Of(call) == Behaviour.Collection,
        _ => false,
    };

    private bool IsSave(IOperation write) =>
        write.Parent is ISimpleAssignmentOperation { Value: var value } && uses.Contains(value.Unwrap());
}
