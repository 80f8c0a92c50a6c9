using System.Globalization;

namespace GfpScopes.CodeFixes.Tests.Generated;

/// <summary>What a generated method calls. It records each effect with what was open, and decides branches and exceptions from a seed.</summary>
public sealed class Probe(int seed, bool throws) : IDisposable
{
    private readonly Random _random = new(seed);
    private readonly CultureInfo _culture = CultureInfo.CurrentCulture;

    public static CultureInfo OtherCulture { get; } = (CultureInfo)CultureInfo.InvariantCulture.Clone();

    public SemaphoreSlim Gate { get; } = new(1, 1);

    public object Sync { get; } = new();

    public ReaderWriterLockSlim Table { get; } = new();

    public List<(int Step, Gfp Mask, bool IsHeld)> Trace { get; } = [];

    /// <summary>Whether a lock is held or the culture is changed. A method uses only one of them.</summary>
    public bool IsHeld =>
        Gate.CurrentCount == 0 || Monitor.IsEntered(Sync) || Table.IsWriteLockHeld
            || ReferenceEquals(CultureInfo.CurrentCulture, OtherCulture);

    public bool Note(int id)
    {
        Trace.Add((id, Memalloc.Apply(Gfp.Kernel), IsHeld));
        return true;
    }

    public int Step(int id)
    {
        Note(id);
        return _random.Next(7) == 0 && throws ? throw (_random.Next(2) == 0 ? new IOException() : new InvalidOperationException()) : id;
    }

    public bool Test(int id) => Step(id) == id && _random.Next(2) == 0;

    public void Dispose()
    {
        if (Monitor.IsEntered(Sync))
            Monitor.Exit(Sync);
        if (Table.IsWriteLockHeld)
            Table.ExitWriteLock();
        CultureInfo.CurrentCulture = _culture;
        Table.Dispose();
        Gate.Dispose();
    }
}
