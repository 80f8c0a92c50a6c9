using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Makes the sites of a setting. A write of a saved value closes the pair, and any other write opens it.</summary>
internal static class SettingSites
{
    public static void Add(BodySites sites, HalfUse[] uses)
    {
        foreach (IGrouping<Resource?, HalfUse> setting in uses.GroupBy(use => sites.ResourceFor(use.Half.Pair, use.Operation.Instance())))
        {
            if (setting.Key is { } resource)
                Add(sites, resource, setting.ToArray());
        }
    }

    private static void Add(BodySites sites, Resource resource, HalfUse[] uses)
    {
        IOperation[] reads = uses.Where(use => use.Half.Role == Role.Open).Select(use => use.Operation).ToArray();
        IOperation[] writes = uses.Where(use => use.Half.Role == Role.Close).Select(use => use.Operation).ToArray();
        (ISymbol Variable, int At)[] saves = reads.Where(read => read.StoredIn() is not null)
            .Select(read => (read.StoredIn()!, read.Syntax.SpanStart))
            .ToArray();
        bool canReset = writes.Any(write => Written(write) is null);
        foreach (IOperation write in writes)
        {
            IOperation? value = Written(write);
            IOperation? source = value?.Unwrap() is ICoalesceOperation either ? either.Value : value;
            (ISymbol? saved, int at) = Array.Find(saves, save => save.Variable.Is(source.Variable()));
            if (saved is null && write == writes[^1] && saves.Length > 0 && IsCrosswise(value, resource, sites))
            {
                Site wrong = sites.Add(false, resource, Whole(write));
                (wrong.Variable, wrong.Traits) = (value.Variable(), wrong.Traits | SiteTraits.OtherSetting);
                continue;
            }

            bool closes = value is null || saved is not null;
            if (!closes)
                (saved, at) = saves.LastOrDefault(save => save.At < write.Syntax.SpanStart || sites.Member.BodyOf(write) != sites.Body);
            if (!closes && saved is null && !canReset)
                continue;
            Site site = sites.Add(!closes, resource, Whole(write));
            (site.Variable, site.SavedAt) = (saved, saved is null ? -1 : at);
        }

        static bool HasOperand(IBinaryOperation comparison, ISymbol variable) =>
            variable.Is(comparison.LeftOperand.Variable()) || variable.Is(comparison.RightOperand.Variable());

        // Comparing the setting with its saved value asks whether it was changed.
        foreach (IOperation read in reads)
        {
            if (read.Consumer() is IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } comparison
                && saves.Any(save => HasOperand(comparison, save.Variable)))
            {
                sites.Queries[comparison.Syntax] = new(resource, comparison.OperatorKind == BinaryOperatorKind.NotEquals);
            }
            else if (read.Consumer() is IBinaryOperation
                or IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Equals" or "ReferenceEquals" } }
                or IInvocationOperation { TargetMethod.Name: "Equals" })
            {
                resource.IsClosedElsewhere |= !resource.Pair.IsUndeclared
                    && resource.Opens.Exists(open => open.Syntax.SpanStart < read.Syntax.SpanStart);
            }
            else if (read.StoredIn() is not null)
            {
                sites.SavedReads.Add(read.Syntax);
            }
        }

        AddComparisonsWithNewValue(sites, resource, writes);
        resource.IsClosedElsewhere |= saves.Any(save =>
            save.Variable is not ILocalSymbol || sites.Member.UsesOf(save.Variable).Any(use => IsHandedOn(use, writes)));
    }

    /// <summary>Below the write, comparing the new value with the saved one asks the same.</summary>
    private static void AddComparisonsWithNewValue(BodySites sites, Resource resource, IOperation[] writes)
    {
        if (resource.Opens is not [{ Variable: ILocalSymbol saved } open]
            || Array.Find(writes, write => Whole(write) == open.Operation) is not { } change
            || Written(change).Variable() is not { } written)
            return;
        foreach (IOperation use in sites.Member.UsesOf(saved).Where(use => use.Syntax.SpanStart > open.Syntax.Span.End))
        {
            if (use.Consumer() is IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals } comparison
                && (written.Is(comparison.LeftOperand.Variable()) || written.Is(comparison.RightOperand.Variable())))
            {
                sites.Queries[comparison.Syntax] = new(resource, comparison.OperatorKind == BinaryOperatorKind.NotEquals);
            }
        }
    }

    /// <summary>Whether a setting that was saved and changed, and never put back, is given what was saved of another.</summary>
    private static bool IsCrosswise(IOperation? value, Resource resource, BodySites sites) =>
        resource.Opens.Count > 0 && resource.Closes.Count == 0
        && value.Variable() is ILocalSymbol local
        && sites.Body.Halves.Exists(use => use.Half is { Role: Role.Open, Pair: var other }
            && other != resource.Pair && other.Has(PairOptions.Value) && local.Is(use.Operation.StoredIn()));

    /// <summary>Null for a reset.</summary>
    private static IOperation? Written(IOperation write) => write is IMemberReferenceOperation
        ? (write.Parent as ISimpleAssignmentOperation)?.Value ?? write.Parent
        : write.Arguments().LastOrDefault()?.Value;

    /// <summary>The assignment or the call.</summary>
    private static IOperation Whole(IOperation write) => write is IMemberReferenceOperation ? write.Parent! : write;

    private static bool IsHandedOn(IOperation use, IOperation[] writes) =>
        use is ILocalReferenceOperation && !use.IsWritten()
        && (use.Consumer() is IReturnOperation or ITupleOperation or IArgumentOperation { Parent: IObjectCreationOperation }
            || use.StoredIn() is not null)
        && !use.Ancestors().Any(outer => writes.Any(write => outer == Whole(write)));
}
