// Correct: the only lock that the interface can give is marked.
using GfpScopes;

namespace ShrinkerLocksMarkedPropertyThroughInterface;

internal interface ITable
{
    object Sync { get; }
}

internal sealed class Table : ITable
{
    [ReclaimLock(Gfp.Fs)] public object Sync { get; } = new();
}

internal sealed class Evictor(ITable table) : IShrinker
{
    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (table.Sync)
            return bytes;
    }
}
