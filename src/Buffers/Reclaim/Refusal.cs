namespace GfpScopes.Buffers.Reclaim;

/// <summary>Why a rent was refused. The text is built only on demand, since <c>TryRent</c> has no use for it.</summary>
internal sealed class Refusal(RefusalCause cause, ReclaimRequest request, Budget budget, ShrinkerRegistry shrinkers)
{
    private const int MaxNamesListed = 8;

    private readonly long _inUse = budget.InUse;

    private ShrinkerFailure? Failure => request.UnseenRecursion ?? request.FirstFailure;

    public InsufficientMemoryException ToException(string pool) =>
        new($"Pool '{Names.Shorten(pool)}' cannot rent {request.Bytes} bytes: {Explain()}", Failure?.Exception);

    /// <summary>For <c>TryRent</c>, which has no other exception to carry a shrinker's.</summary>
    public void ThrowIfDeadlock(string pool)
    {
        if (request.UnseenRecursion is { } recursion)
            throw recursion.ToDeadlock(pool, request.Applied);
    }

    private string Explain()
    {
        string usage = $"{_inUse} of its {budget.Limit} bytes are in use"
            + (budget.Reserved > 0 ? $" ({budget.Reserved} are reserved for shrinkers)" : "");
        string mask = DescribeMask();
        return cause switch
        {
            RefusalCause.OverBudget when request.Bytes <= budget.Limit =>
                $"that is more than the {budget.Unreserved} bytes that are not reserved for shrinkers. {mask}.",
            RefusalCause.OverBudget => $"that is more than its whole budget of {budget.Limit} bytes. {mask}.",
            RefusalCause.InsideShrinker => $"{usage}, and a rent made by a shrinker starts no reclaim. {mask}."
                + $" {nameof(ReclaimingPoolOptions.ReserveBytes)} sets memory aside for shrinkers.",
            RefusalCause.InsideListener => $"{usage}, and a rent made by a metrics listener starts no reclaim. {mask}.",
            RefusalCause.MaskForbidsReclaim => $"{usage}, and the mask allows no reclaim. {mask}{DescribeKeptOut()}.",
            RefusalCause.WaitedTooLong => AfterReclaim(
                $"it stopped waiting (see {nameof(ReclaimingPoolOptions.RestrictedWaitLimit)}), since its caller may hold "
                + "a lock or memory that others need: release it and try again"),
            RefusalCause.Outpaced => AfterReclaim("other threads kept taking what reclaim freed"),
            _ when !shrinkers.CheapestFirst.Any() => $"{usage}, and no shrinker is registered. {mask}.",
            _ => AfterReclaim("reclaim could free no more") + DescribeAsync(),
        };

        string AfterReclaim(string reason) =>
            $"{usage}, and {reason}. {mask}{DescribeKeptOut()}."
            + (Failure is { } failure ? $" {failure}: see the inner exception." : "");
    }

    private string DescribeMask() =>
        $"The mask that applied was {Names.Of(request.Applied)}"
        + (request.Applied == request.Requested ? "" : $" (narrowed from {Names.Of(request.Requested)})");

    private string DescribeKeptOut() =>
        ", which kept out " + (List(
            shrinker => !shrinker.MayRunUnder(request.Applied),
            shrinker => $"{shrinker.Name} (needs {DescribeMissingBits(shrinker.Needs)})") ?? "no shrinker");

    private string DescribeAsync() =>
        List(shrinker => shrinker.IsAsync && shrinker.MayRunUnder(request.Applied), shrinker => shrinker.Name) is { } names
            ? $" Only RentAsync and background reclaim run {names}."
            : "";

    private string DescribeMissingBits(Gfp needs)
    {
        Gfp missing = (needs | Gfp.Reclaim) & ~request.Applied;
        return (missing & Gfp.Reclaim) != 0 ? nameof(Gfp.Reclaim) : missing.ToString().Replace(", ", " and ");
    }

    private string? List(Func<ShrinkerRegistration, bool> matches, Func<ShrinkerRegistration, string> describe)
    {
        IEnumerable<ShrinkerRegistration> matching = shrinkers.CheapestFirst.Where(matches);
        int count = matching.Count();
        string listed = string.Join(", ", matching.Take(MaxNamesListed).Select(describe));
        return count == 0 ? null : count <= MaxNamesListed ? listed : $"{listed} and {count - MaxNamesListed} more";
    }
}
