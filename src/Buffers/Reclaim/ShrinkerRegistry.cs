namespace GfpScopes.Buffers.Reclaim;

/// <summary>A pool's shrinkers, cheapest first. The array is replaced and never changed, so reclaim reads it with no lock.</summary>
internal sealed class ShrinkerRegistry
{
    private readonly object _gate = new();
    private volatile ShrinkerRegistration[] _cheapestFirst = [];

    public IReadOnlyList<ShrinkerRegistration> CheapestFirst => _cheapestFirst;

    public ShrinkerRegistration Add(IShrinker shrinker)
    {
        var registration = new ShrinkerRegistration(this, shrinker);

        // OrderBy is stable, so shrinkers of one cost stay in the order of registration.
        lock (_gate)
            _cheapestFirst = [.. _cheapestFirst.Append(registration).OrderBy(entry => entry.Cost)];
        return registration;
    }

    public void Remove(ShrinkerRegistration registration)
    {
        lock (_gate)
            _cheapestFirst = Array.FindAll(_cheapestFirst, entry => entry != registration);
    }

    public void Clear()
    {
        foreach (ShrinkerRegistration registration in _cheapestFirst)
            registration.Dispose();
    }
}
