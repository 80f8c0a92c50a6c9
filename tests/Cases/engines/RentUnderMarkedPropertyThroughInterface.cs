// Faulty: the only lock that the interface can give is marked, and the rent is made under it.
using GfpScopes;
using GfpScopes.Buffers;

namespace RentUnderMarkedPropertyThroughInterface;

internal interface ITable
{
    object Sync { get; }
}

internal sealed class Table : ITable
{
    [ReclaimLock(Gfp.Fs)] public object Sync { get; } = new();
}

internal sealed class Writer(ITable table, ReclaimingPool pool)
{
    public void Put()
    {
        lock (table.Sync)
            pool.Rent(64).Dispose(); // expect: GFP201
    }
}
