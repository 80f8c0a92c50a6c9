namespace GfpScopes.Buffers.Reclaim;

/// <summary>Why a rent was refused. The text is built only on demand, since <c>TryRent</c> has no use for it.</summary>
internal sealed class Refusal(RefusalCause cause, ReclaimRequest request, long budget, IReadOnlyList<ShrinkerRegistration> shrinkers)
{
    public InsufficientMemoryException ToException(string pool) =>
        new($"Pool '{pool}' cannot rent {request.Bytes} bytes: {Explain()}", request.FirstFailure?.Exception);

    private string Explain()
    {
        string usage = $"{budget - (request.Bytes - request.Shortfall)} of its {budget} bytes are in use";
        return cause switch
        {
            RefusalCause.OverBudget => $"that is more than its whole budget of {budget} bytes. {DescribeMask()}.",
            RefusalCause.InsideShrinker => $"{usage}, and a rent made by a shrinker starts no reclaim. {DescribeMask()}.",
            RefusalCause.MaskForbidsReclaim => $"{usage}, and the mask allows no reclaim. {DescribeMask()}{DescribeKeptOut()}.",
            _ when shrinkers.Count == 0 => $"{usage}, and no shrinker is registered. {DescribeMask()}.",
            _ => $"{usage}, and reclaim could free no more. {DescribeMask()}{DescribeKeptOut()}.{DescribeFailure()}",
        };
    }

    private string DescribeMask() =>
        $"The mask that applied was {MaskNames.Of(request.Applied)}"
        + (request.Applied == request.Requested ? "" : $" (narrowed from {MaskNames.Of(request.Requested)})");

    private string DescribeKeptOut()
    {
        string[] keptOut =
        [
            .. shrinkers
                .Where(shrinker => !shrinker.MayRunUnder(request.Applied))
                .Select(shrinker => $"{shrinker.Name} (needs {DescribeMissingBits(shrinker.Needs)})"),
        ];
        return keptOut.Length == 0 ? ", which kept out no shrinker" : $", which kept out {string.Join(", ", keptOut)}";
    }

    private string DescribeMissingBits(Gfp needs)
    {
        Gfp missing = (needs | Gfp.Reclaim) & ~request.Applied;
        return (missing & Gfp.Reclaim) != 0 ? nameof(Gfp.Reclaim) : missing.ToString().Replace(", ", " and ");
    }

    private string DescribeFailure() =>
        request.FirstFailure is var (shrinker, exception) ? $" {shrinker} threw {exception.GetType().Name}: see the inner exception." : "";
}
