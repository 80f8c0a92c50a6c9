namespace GfpScopes.Buffers.Reclaim;

/// <summary>One registered shrinker, and the handle that removes it.</summary>
internal sealed class ShrinkerRegistration : IDisposable
{
    private readonly ShrinkerRegistry _registry;
    private volatile IShrinker? _shrinker;

    public ShrinkerRegistration(ShrinkerRegistry registry, IShrinker shrinker)
    {
        _registry = registry;
        _shrinker = shrinker;
        Name = NameOf(shrinker);
        Needs = shrinker.Needs;
        if ((Needs & ~Gfp.Kernel) != 0)
            throw new ArgumentException($"{Name} could never run: its Needs, 0x{(int)Needs:X}, has bits outside Gfp.Kernel.", nameof(shrinker));
    }

    /// <summary>Null once removed, so that a reclaim that began earlier skips it.</summary>
    public IShrinker? Shrinker => _shrinker;

    public string Name { get; }

    public Gfp Needs { get; }

    public int Cost => (Needs & Gfp.Fs) != 0 ? 2 : (Needs & Gfp.Io) != 0 ? 1 : 0;

    public bool MayRunUnder(Gfp mask) => ((Needs | Gfp.Reclaim) & ~mask) == 0;

    public void Dispose()
    {
        _shrinker = null;
        _registry.Remove(this);
    }

    // ToString tells two shrinkers of one class apart, but by default it is the long, namespace-qualified name.
    private static string NameOf(IShrinker shrinker)
    {
        Type type = shrinker.GetType();
        return shrinker.ToString() is { Length: > 0 } text && text != type.ToString() ? text : type.Name;
    }
}
