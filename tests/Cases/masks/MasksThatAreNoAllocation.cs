// Restricted masks that reach something other than an allocator, and masks chosen for a reason.
using System;
using System.Collections.Generic;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.MasksThatAreNoAllocation;

public sealed class Options { public Gfp Mask { get; set; } }
public sealed class NeedsAttribute(Gfp mask) : Attribute { public Gfp Mask => mask; }

public static class Other
{
    public enum Gfp { Reclaim = 1, Io = 2, NoFs = 3 }
    public static class Memalloc { public static uint NoFsSave() => 1; }

    public static void Allocate(Gfp mask) { }
    public static void OwnEnum() => Allocate(Gfp.NoFs);
    public static void OwnClass() => Memalloc.NoFsSave();
}

public sealed class NotAllocations(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();
    private static readonly Gfp Reassigned = Gfp.NoFs;

    static NotAllocations() => Reassigned = Gfp.Kernel;

    [Needs(Gfp.NoFs)] public Options Setter() => new() { Mask = Gfp.NoFs };
    public void AssignedInStaticConstructor() => pool.Rent(1, Reassigned);
    public bool HelperUnderLock(Gfp mask) { lock (_sync) return mask.HasFlag(Gfp.Kernel); }
    public Gfp AppliedUnderLock() { lock (_sync) return Memalloc.Apply(Gfp.Kernel); }
    public long NoAllocationUnderLock() { lock (_sync) return pool.BytesInUse; }
    public void RegistersUnderLock(IShrinker shrinker) { lock (_sync) pool.Register(shrinker); }
    public void PassedOnAfterTest(Gfp mask) { if (mask == Gfp.NoFs) pool.Rent(1, mask); }
    public void PassedOnAfterBitTest(Gfp mask) { if ((mask & Gfp.Fs) == 0) pool.Rent(1, mask); }
    public void FullMaskAfterBitTest(Gfp mask) { if ((mask & Gfp.Fs) != 0) return; lock (_sync) pool.Rent(1, mask); }

    public void Escalates()
    {
        foreach (Gfp mask in new[] { Gfp.NoWait, Gfp.Kernel })
            if (pool.TryRent(1, mask, out _)) return;
    }

    public void WidenedOnRetry()
    {
        Gfp mask = Gfp.NoWait;
        while (!pool.TryRent(1, mask, out _)) mask = Gfp.Kernel;
    }

    public void NarrowedOnOnePath(Gfp mask, bool busy)
    {
        if (busy) mask &= ~Gfp.Fs;
        pool.Rent(1, mask);
    }

    public void LocalFunctionForwards(Gfp mask)
    {
        Get(mask);

        void Get(Gfp inner) => pool.Rent(1, inner);
    }

    public void LocalFunctionGivenMask()
    {
        Get(Gfp.NoFs); // expect: GFP001

        void Get(Gfp inner) => pool.Rent(1, inner);
    }

    public void CapturedConstantLocal(List<Action> later)
    {
        var mask = Gfp.NoFs;
        later.Add(() => pool.Rent(1, mask)); // expect: GFP001
    }

    public void LambdaRunAtOnceInScope(List<int> sizes)
    {
        lock (_sync)
            using (Memalloc.NoFs())
                sizes.ForEach(size => pool.Rent(size));
    }

    public void MaskInFinally(Action work)
    {
        try { work(); }
        finally { pool.Rent(1, Gfp.NoIo); } // expect: GFP001
    }

    public IEnumerable<object> InIterator()
    {
        yield return pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }
}
