using GfpScopes.Analyzers.Deadlocks;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP203 and GFP204: a lock that is taken again by its holder, and two locks that are taken in both orders.</summary>
internal sealed class DeadlockRules(DeadlockSearch search)
{
    /// <summary>Adds them to the other diagnostics of a member, where none of those names the same fault.</summary>
    public ImmutableArray<Diagnostic> AddTo(ImmutableArray<Diagnostic> found, SyntaxNode member, CancellationToken cancel) =>
        search.MayTakeLock(member, cancel) ? Add(found, search.In(member, cancel)) : found;

    private static ImmutableArray<Diagnostic> Add(ImmutableArray<Diagnostic> found, IEnumerable<Deadlock> deadlocks)
    {
        bool Has(string rule, Location at) => found.Any(other => other.Id == rule && other.Location == at);

        foreach ((Witness witness, Witness? reverse) in deadlocks)
        {
            if (Has(RuleIds.ReclaimUnderLock, witness.At) || Has(reverse is null ? RuleIds.Reentry : RuleIds.LockOrder, witness.At))
                continue;
            if (reverse is not null)
                found = found.Add(OfOrder(witness, reverse));
            else if (!Has(RuleIds.NotRestored, witness.At) && !Has(RuleIds.NotRestored, witness.Outer.At))
                found = found.Add(OfReentry(witness));
        }

        return found;
    }

    private static Diagnostic OfReentry(Witness witness)
    {
        (NamedLock outer, NamedLock inner) = (witness.Outer, witness.Inner);
        bool isSameMode = outer.Mode == inner.Mode;
        string held = isSameMode ? $"'{NameOf(outer, witness)}'" : $"the {outer.Mode} of '{NameOf(outer, witness)}'";
        string again = isSameMode ? "takes it again" : $"takes its {inner.Mode}";
        string reason = (outer.Options & PairOptions.Shared) != 0 && (inner.Options & PairOptions.Shared) == 0
            ? "a reader cannot become a writer"
            : "this lock does not let its holder in again";
        Location[] others = [inner.At, outer.At, .. HopsOf(witness)];
        string holder = witness.Holder.DisplayName(), taking = Through(witness, again);
        return Diagnostic.Create(Descriptors.Reentry, witness.At, Besides(witness.At, others), holder, held, taking, reason);
    }

    private static Diagnostic OfOrder(Witness witness, Witness reverse)
    {
        string Describe(Witness each)
        {
            string holder = each.Holder.ContainingType.Is(witness.Holder.ContainingType)
                ? each.Holder.DisplayName()
                : $"{each.Holder.DisplayName()} of {each.Holder.ContainingType.Name}";
            return $"{holder} holds '{NameOf(each.Outer, witness)}' and {Through(each, $"takes '{NameOf(each.Inner, witness)}'")}";
        }

        Location[] others = [reverse.At, .. HopsOf(witness), witness.Inner.At, .. HopsOf(reverse), reverse.Inner.At];
        return Diagnostic.Create(Descriptors.LockOrder, witness.At, Besides(witness.At, others), Describe(witness), Describe(reverse));
    }

    private static string Through(Witness witness, string taking) => witness.Calls is { } chain ? $"calls {chain}, which {taking}" : taking;

    private static IEnumerable<Location> HopsOf(Witness witness) => witness.Calls?.Places ?? [];

    private static IEnumerable<Location> Besides(Location at, Location[] others) => others.Distinct().Where(other => other != at);

    /// <summary>A lock of another type is named with that type, as many are called alike.</summary>
    private static string NameOf(NamedLock locked, Witness reported) => locked.Class switch
    {
        ITypeSymbol type => $"this of {type.Name}",
        var member when member.ContainingType.Is(reported.Holder.ContainingType) => member.Name,
        var member => $"{member.ContainingType.Name}.{member.Name}",
    };
}
