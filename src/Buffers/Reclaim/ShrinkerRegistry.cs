namespace GfpScopes.Buffers.Reclaim;

/// <summary>A pool's shrinkers, in a group for each cost. Adding and removing take constant time on average.</summary>
/// <remarks>A filled slot never changes, so reclaim reads a group with no lock. Removed entries are swept in bulk.</remarks>
internal sealed class ShrinkerRegistry
{
    private readonly object _gate = new();
    private readonly Group[] _groups = [new(), new(), new()];

    /// <summary>Those registered now, less any that is removed before its turn.</summary>
    public IEnumerable<ShrinkerRegistration> CheapestFirst
    {
        get
        {
            using (Uninterruptible.Lock(_gate))
                return StillRegistered([_groups[0].Filled, _groups[1].Filled, _groups[2].Filled]);
        }
    }

    public ShrinkerRegistration Add(IShrinker shrinker, string name, string needsParameter)
    {
        var registration = new ShrinkerRegistration(this, shrinker, name, needsParameter);
        using (Uninterruptible.Lock(_gate))
            _groups[registration.Cost].Add(registration);
        return registration;
    }

    public void NoteRemoved(ShrinkerRegistration registration)
    {
        using (Uninterruptible.Lock(_gate))
            _groups[registration.Cost].NoteRemoved();
    }

    public void Clear()
    {
        foreach (ShrinkerRegistration registration in CheapestFirst)
            registration.Dispose();
    }

    private static IEnumerable<ShrinkerRegistration> StillRegistered(ArraySegment<ShrinkerRegistration>[] groups)
    {
        foreach (ArraySegment<ShrinkerRegistration> group in groups)
        {
            for (int i = 0; i < group.Count; i++)
            {
                if (group.Array![i] is { Shrinker: not null } registration)
                    yield return registration;
            }
        }
    }

    private sealed class Group
    {
        private ShrinkerRegistration[] _slots = [];
        private int _count;
        private int _removed;

        public ArraySegment<ShrinkerRegistration> Filled => new(_slots, 0, _count);

        public void Add(ShrinkerRegistration registration)
        {
            if (_count == _slots.Length)
                Array.Resize(ref _slots, Math.Max(4, 2 * _count));
            _slots[_count++] = registration;
        }

        public void NoteRemoved()
        {
            if (++_removed <= _count / 2)
                return;

            _slots = [.. StillRegistered([Filled])];
            _count = _slots.Length;
            _removed = 0;
        }
    }
}
