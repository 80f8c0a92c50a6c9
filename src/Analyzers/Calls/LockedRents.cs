using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Lists the calls that can enter reclaim while some lock is held, whether or not reclaim takes that lock.</summary>
internal static class LockedRents
{
    public static IEnumerable<(Location Call, Held Held)> Without(
        Restriction scope, Activities activities, ReclaimPaths paths, CancellationToken cancel)
    {
        ReclaimSearch search = paths.SearchWithout(scope, cancel);
        Hops hops = new(activities, cancel);
        IEnumerable<Held> HeldWhileRenting(CallEvent call, Situation situation) => hops.UnderLocks(call, situation)
            .Where(hop => !hop.Situation.Held.IsEmpty && search.From(call, hop, cancel) is not null)
            .SelectMany(hop => hop.Situation.Held)
            .Concat(search.Allocates(call, situation, cancel) ? situation.Held : ImmutableArray<Held>.Empty);

        return
            from body in paths.RentersWithout(scope, cancel).Bodies
            let arguments = body.MaskParameters.Any() ? KnownArguments.FullMasksFor(body.MaskParameters) : KnownArguments.None
            from call in activities.Of(body, arguments, cancel).Events
            from situation in call.Situations
            from held in HeldWhileRenting(call, situation)
            select (call.At, held);
    }
}
