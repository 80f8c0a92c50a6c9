// Restricted masks in every spelling, and values that are not restricted masks.
using System;
using System.Collections.Generic;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.MaskSpellings;

public sealed class Request(Gfp mask) { public Gfp Mask => mask; }

public sealed class Spellings(ReclaimingPool pool, Action<Gfp> callback)
{
    private const Gfp Constant = Gfp.Kernel & ~Gfp.Fs;
    private static readonly Gfp Shared = Gfp.NoIo;
    private static readonly Gfp Derived = Shared | Gfp.Io;
    private static readonly Gfp Full = Gfp.Kernel;
    public static Gfp Tunable = Gfp.NoFs;

    public void Const() => pool.Rent(1, Constant); // expect: GFP001
    public void StaticReadonly() => pool.Rent(1, Shared); // expect: GFP001
    public void FromAnotherField() => pool.Rent(1, Derived); // expect: GFP001
    public void Ored() => pool.Rent(1, Gfp.Reclaim | Gfp.Io); // expect: GFP001
    public void Xored() => pool.Rent(1, Gfp.Kernel ^ Gfp.Fs); // expect: GFP001
    public void Number() => pool.Rent(1, (Gfp)3); // expect: GFP001
    public void Cleared(Gfp mask) => pool.Rent(1, mask & ~Gfp.Fs); // expect: GFP001
    public void ClearedBoth(Gfp mask) => pool.Rent(1, ~(Gfp.Fs | Gfp.Io) & mask); // expect: GFP001
    public void Intersected(Request request) => pool.Rent(1, request.Mask & Gfp.NoFs); // expect: GFP001
    public void Named() => pool.Rent(mask: Gfp.NoFs, size: 1); // expect: GFP001
    public void Try() => pool.TryRent(1, Gfp.NoIo, out _); // expect: GFP001
    public void Segments() => pool.RentSegments(1, Gfp.NoFs); // expect: GFP001
    public void Either(bool io) => pool.Rent(1, io ? Gfp.NoIo : Gfp.NoFs); // expect: GFP001
    public void Delegate() => callback(Gfp.NoFs); // expect: GFP001
    public Request Constructor() => new(Gfp.NoFs); // expect: GFP001

    public void Local()
    {
        var mask = Gfp.NoFs;
        var copy = mask;
        pool.Rent(1, copy); // expect: GFP001
    }

    public void Compound(Gfp mask)
    {
        mask &= ~Gfp.Fs;
        pool.Rent(1, mask); // expect: GFP001
    }

    public void StaticReadonlyFull() => pool.Rent(1, Full);
    public void Mutable() => pool.Rent(1, Tunable);
    public void Default() => pool.Rent(1, default);
    public void NoReclaim(Gfp mask) => pool.Rent(1, mask & ~Gfp.Reclaim & ~Gfp.Fs);
    public void MayAddFs(Gfp extra) => pool.Rent(1, Gfp.NoFs | extra);
    public void Sometimes(bool busy) => pool.Rent(1, busy ? Gfp.NoFs : Gfp.Kernel);
    public Gfp Applied() => Memalloc.Apply(Gfp.NoFs);
    public bool Helpers(Gfp mask) => mask.HasFlag(Gfp.NoFs) || mask.Equals(Gfp.NoIo) || Enum.IsDefined(Gfp.NoFs);
    public string Formatted() => $"{Gfp.NoFs}" + string.Format("{0}", Gfp.NoIo);
    public void Collected(List<Gfp> masks) => masks.Add(Gfp.NoFs);
    public bool LookedUp(Dictionary<Gfp, int> counts) => counts.ContainsKey(Gfp.NoFs) && counts[Gfp.NoIo] > 0;

    public void PutBack()
    {
        var mask = Gfp.NoFs;
        mask |= Gfp.Fs;
        pool.Rent(1, mask);
    }

    public void ChangedByReference()
    {
        var mask = Gfp.NoFs;
        Widen(ref mask);
        pool.Rent(1, mask);
    }

    public void ChangedInLambda()
    {
        var mask = Gfp.NoFs;
        Action widen = () => mask = Gfp.Kernel;
        widen();
        pool.Rent(1, mask);
    }

    private static void Widen(ref Gfp mask) => mask = Gfp.Kernel;
}
