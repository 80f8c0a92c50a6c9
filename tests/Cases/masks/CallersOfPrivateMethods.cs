// What every caller of a private method holds decides the rule for its masks.
using System;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CallersOfPrivateMethods;

public sealed class Callers(ReclaimingPool pool)
{
    private readonly object _sync = new();

    public void Scoped()
    {
        using var scope = Memalloc.NoFs();
        Always();
        Sometimes();
        Middle();
        Recursive(3);
        AlsoADelegate();
        Public();
        NeedsNoIo();
        Generic<int>();
    }

    public void AlsoScoped() { using (Memalloc.NoIo()) Always(); }
    public void Unscoped() { Sometimes(); OnceUnderLock(); }
    public void Locked() { lock (_sync) { OnceUnderLock(); LockedMiddle(); } }
    public Action Escapes() => AlsoADelegate;
    public Action Deferred() { using (Memalloc.NoFs()) return () => FromLambda(); }
    public Task Started() { using (Memalloc.NoFs()) return AfterAwait(); }

    private void Always() => pool.Rent(1, Gfp.NoFs); // expect: GFP002
    private void Sometimes() => pool.Rent(1, Gfp.NoFs); // expect: GFP001
    private void Middle() => Deep();
    private void Deep() => pool.Rent(1, Gfp.NoFs); // expect: GFP002
    private void AlsoADelegate() => pool.Rent(1, Gfp.NoFs); // expect: GFP001
    public void Public() => pool.Rent(1, Gfp.NoFs); // expect: GFP001
    private void NeedsNoIo() => pool.Rent(1, Gfp.NoIo); // expect: GFP001
    private void Generic<T>() => pool.Rent(1, Gfp.NoFs); // expect: GFP002
    private void OnceUnderLock() => pool.Rent(1, Gfp.NoFs); // expect: GFP003
    private void LockedMiddle() => LockedDeep();
    private void LockedDeep() => pool.Rent(1, Gfp.NoFs); // expect: GFP003
    private void FromLambda() => pool.Rent(1, Gfp.NoFs); // expect: GFP001
    private void NeverCalled() => pool.Rent(1, Gfp.NoFs); // expect: GFP001

    private void Recursive(int depth)
    {
        pool.Rent(1, Gfp.NoFs); // expect: GFP002
        if (depth > 0) Recursive(depth - 1);
    }

    private async Task AfterAwait()
    {
        await Task.Yield();
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }
}
