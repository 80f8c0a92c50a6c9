// Methods that other assemblies can call, and that can enter reclaim.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.VisibleRenters;

public interface IPages
{
    void Load();
    [MayReclaim] void Pin();
}

internal sealed class Pages(ReclaimingPool pool) : IPages
{
    public void Load() => pool.Rent(1); // expect: GFP205
    public void Pin() => pool.Rent(1);
    public void NotVisible() => pool.Rent(1);
}

public sealed class Table(ReclaimingPool pool, IPages pages)
{
    public object Header => pool.Rent(1); // expect: GFP205
    public void Insert() => Grow(); // expect: GFP205
    public void Scan() => pages.Pin(); // expect: GFP205
    [MayReclaim] public void Marked() => Grow();
    public void TakesMask(Gfp mask) => pool.Rent(1, mask);
    public void InScope() { using (Memalloc.NoFs()) Grow(); }
    public void InBackground() => Task.Run(Grow);
    private void Grow() => pool.Rent(1);
}
