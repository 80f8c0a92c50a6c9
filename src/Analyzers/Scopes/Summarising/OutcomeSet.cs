using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Reduces the outcomes of all paths to the few that a caller can tell apart.</summary>
internal static class OutcomeSet
{
    private const int MostOutcomes = 16;

    public static Summary Simplify(Summary raw, bool doesNothingElse)
    {
        Outcome[] returns = [.. raw.Outcomes.Where(outcome => !outcome.Throws)];
        HashSet<(Pair, AccessPath)> inexact = [.. raw.Maybe.Select(KeyOf)];
        inexact.UnionWith([.. raw.Exact.Select(KeyOf).Distinct().Where(key => !CanTellApart(returns, key))]);

        // A question matters to a caller only if its answer decides something.
        HashSet<(Pair, AccessPath)> decided = [.. raw.Exact.Where(IsHalf).Select(KeyOf)];
        bool isQuery = decided.Count == 0 && returns.Select(outcome => outcome.Result).Distinct().Count() > 1 && doesNothingElse;
        bool Matters(Change change) => IsHalf(change) || isQuery || decided.Any(key => key.Item2 == change.Path);
        bool IsKept(Change change) => !inexact.Contains(KeyOf(change)) && Matters(change);

        Outcome[] kept = [.. raw.Outcomes.Select(outcome => outcome with { Changes = outcome.Changes.Where(IsKept).ToImmutableArray() })];
        ImmutableArray<Change> maybe = raw.Blurred("").Maybe.Where(change => inexact.Contains(KeyOf(change))).ToImmutableArray();
        if (kept.All(outcome => outcome.Changes.IsEmpty))
            kept = [];
        if (kept.Length == 0 && maybe.IsEmpty)
            return Summary.Neutral;

        Summary summary = new(Merge(kept).OrderBy(outcome => outcome.ToString(), StringComparer.Ordinal).ToImmutableArray(), maybe)
        {
            DoesNothingElse = doesNothingElse,
            Unknown = maybe.IsEmpty ? null : "nothing that its caller sees tells its paths apart",
        };
        return summary.Outcomes.Length <= MostOutcomes ? summary : summary.Blurred("it has too many outcomes");
    }

    private static (Pair, AccessPath) KeyOf(Change change) => (change.Pair, change.Path);

    private static bool IsHalf(Change change) => change.Kind is ChangeKind.Opens or ChangeKind.Closes;

    private static bool IsFailure(IntSet result) => result.Equals(IntSet.False) || result.Equals(IntSet.Null);

    /// <summary>Whether any two returns that treat a resource differently also differ in something that the caller sees.</summary>
    private static bool CanTellApart(Outcome[] returns, (Pair, AccessPath) key)
    {
        Change[] On(Outcome outcome) => [.. outcome.Changes.Where(change => IsHalf(change) && KeyOf(change).Equals(key))];
        bool LeavesOpen(Outcome outcome) => On(outcome).Any(change => change.Kind == ChangeKind.Opens);

        // A guard is disposed whether it holds anything or not.
        if (returns.SelectMany(On).All(change => change.Carrier == Carrier.Guard))
            return true;
        foreach (Outcome first in returns)
        {
            foreach (Outcome second in returns.Where(other => !On(first).SequenceEqual(On(other))))
            {
                bool differInArguments = AreDisjoint(first.Given, second.Given) || AreDisjoint(first.Flags, second.Flags);
                if (differInArguments || FindOtherwise(first, second, key.Item1))
                    continue;

                // Nobody means to keep a lock only when failing.
                if (IsFailure(first.Result) && LeavesOpen(first))
                    return false;
                bool isContract = (second.Result.Equals(IntSet.Null) && LeavesOpen(first))
                    || (first.Result.Equals(IntSet.Null) && LeavesOpen(second));
                if (!first.Result.Intersect(second.Result).IsEmpty && !isContract)
                    return false;
            }
        }

        return true;
    }

    private static bool AreDisjoint(ImmutableArray<ParameterValue> first, ImmutableArray<ParameterValue> second) =>
        first.Zip(second, (one, other) => one.Set.Intersect(other.Set).IsEmpty).Contains(true);

    /// <summary>
    /// Whether a test of the pair tells them apart.
    /// A test of another kind of lock rests on a rule that only the callee's type knows.
    /// </summary>
    private static bool FindOtherwise(Outcome first, Outcome second, Pair pair) => first.Changes.Any(change =>
        !IsHalf(change) && change.Pair.Family == pair.Family && second.Changes.Contains(Opposite(change)));

    private static Change Opposite(Change answer) =>
        answer with { Kind = answer.Kind == ChangeKind.FindsOpen ? ChangeKind.FindsClosed : ChangeKind.FindsOpen };

    private static IEnumerable<Outcome> Merge(Outcome[] outcomes)
    {
        Outcome[] returns = [.. outcomes.Where(outcome => !outcome.Throws)];
        bool allAlike = returns.All(outcome => outcome.Changes.SequenceEqual(returns[0].Changes));
        bool hasNullFailure = !allAlike && returns.Any(outcome => outcome.Changes.IsEmpty && outcome.Result.Equals(IntSet.Null));

        // A parameter is worth naming only if some outcome rules out a value that another has.
        IEnumerable<Outcome> merged = outcomes
            .Select(outcome =>
                hasNullFailure && !outcome.Throws && !outcome.Changes.IsEmpty && outcome.Result.Equals(IntSet.All)
                    ? outcome with { Result = IntSet.NotNull }
                    : outcome)
            .GroupBy(outcome => KeyFor(outcome, keepsValues: !allAlike && !outcome.Throws))
            .Select(alike => alike.Aggregate(Join))
            .ToArray();
        int[] telling = [.. merged.SelectMany(outcome => outcome.Given)
            .GroupBy(given => given.Ordinal)
            .Where(same => same.Distinct().Count() > 1)
            .Select(same => same.Key)];
        return merged.Select(outcome => outcome with { Given = outcome.Given.RemoveAll(given => !telling.Contains(given.Ordinal)) });
    }

    private static string KeyFor(Outcome outcome, bool keepsValues) => keepsValues
        ? outcome.ToString()
        : $"{outcome.Throws} {outcome.Risk == Throws.Risk.Unlikely} {outcome.GivesUpBy} {string.Join(",", outcome.Changes)}";

    private static Outcome Join(Outcome first, Outcome second) => (second.Risk > first.Risk ? second : first) with
    {
        Result = first.Result.Union(second.Result),
        Given = Join(first.Given, second.Given),
        Flags = Join(first.Flags, second.Flags),
    };

    private static ImmutableArray<ParameterValue> Join(ImmutableArray<ParameterValue> first, ImmutableArray<ParameterValue> second) =>
        first.Zip(second, (one, other) => one with { Set = one.Set.Union(other.Set) }).ToImmutableArray();
}
