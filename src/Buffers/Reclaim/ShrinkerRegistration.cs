namespace GfpScopes.Buffers.Reclaim;

/// <summary>One registered shrinker, and the handle that removes it.</summary>
internal sealed class ShrinkerRegistration : IDisposable
{
    private readonly ShrinkerRegistry _registry;
    private IShrinker? _shrinker;

    public ShrinkerRegistration(ShrinkerRegistry registry, IShrinker shrinker, string name, string needsParameter)
    {
        _registry = registry;
        _shrinker = shrinker;
        Name = Names.Shorten(name);
        Needs = shrinker.Needs;
        IsAsync = shrinker is AsyncShrinkerEntry;
        if ((Needs & ~Gfp.Kernel) != 0)
        {
            throw new ArgumentException(
                $"{Name} could never run: its Needs, 0x{(int)Needs:X}, has bits outside Gfp.Kernel.", needsParameter);
        }
    }

    /// <summary>Null once removed, so that a reclaim that began earlier skips it.</summary>
    public IShrinker? Shrinker => Volatile.Read(ref _shrinker);

    public string Name { get; }

    public Gfp Needs { get; }

    public bool IsAsync { get; }

    public int Cost => (Needs & Gfp.Fs) != 0 ? 2 : (Needs & Gfp.Io) != 0 ? 1 : 0;

    public bool MayWriteBack => Cost > 0;

    public bool MayRunUnder(Gfp mask) => ((Needs | Gfp.Reclaim) & ~mask) == 0;

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _shrinker, null) is not null)
            _registry.NoteRemoved(this);
    }
}
