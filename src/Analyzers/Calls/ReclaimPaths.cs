using System.Collections.Concurrent;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>The ways into reclaim that one compilation has, worked out for each kind of scope when it is first asked about.</summary>
/// <param name="activities">What each body does.</param>
/// <param name="words">The names of masks, and of the methods that say that they allocate.</param>
internal sealed class ReclaimPaths(Activities activities, string[] words)
{
    private readonly object _gate = new();
    private readonly ConcurrentDictionary<Restriction, (Renters Renters, ReclaimSearch Search)> _levels = new();

    public Renters RentersWithout(Restriction scope, CancellationToken cancel) => Of(scope, cancel).Renters;

    /// <summary>A search that binds no callee which is known not to allocate.</summary>
    public ReclaimSearch SearchWithout(Restriction scope, CancellationToken cancel) => Of(scope, cancel).Search;

    private (Renters Renters, ReclaimSearch Search) Of(Restriction scope, CancellationToken cancel)
    {
        if (_levels.TryGetValue(scope, out (Renters, ReclaimSearch) known))
            return known;

        // Every thread needs the answer, so the others wait for one to find it.
        lock (_gate)
        {
            return _levels.GetOrAdd(scope, _ =>
            {
                Renters renters = new RenterSearch(activities, scope, cancel).Run(words);
                return (renters, new ReclaimSearch(activities, scope) { MayAllocate = renters.MayHave });
            });
        }
    }
}
