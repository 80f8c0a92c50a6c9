namespace GfpScopes.CodeFixes.Tests.Generated;

/// <summary>What a generated method calls. It records each effect with what was open, and decides branches and exceptions from a seed.</summary>
public sealed class Probe(int seed, bool throws) : IDisposable
{
    private readonly Random _random = new(seed);

    public SemaphoreSlim Gate { get; } = new(1, 1);

    public List<(int Step, Gfp Mask, int GateCount)> Trace { get; } = [];

    public int Step(int id)
    {
        Trace.Add((id, Memalloc.Apply(Gfp.Kernel), Gate.CurrentCount));
        return _random.Next(7) == 0 && throws ? throw (_random.Next(2) == 0 ? new IOException() : new InvalidOperationException()) : id;
    }

    public bool Test(int id) => Step(id) == id && _random.Next(2) == 0;

    public void Dispose() => Gate.Dispose();
}
