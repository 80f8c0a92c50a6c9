// Locks and scopes reached through helper methods, properties and guard objects.
using System;
using System.IO;
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.WrappedLocksAndScopes;

public sealed class Wrapped(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();
    [ReclaimLock(Gfp.Fs)] private readonly SemaphoreSlim _gate = new(1);
    private uint _flags;

    private static uint Mark() => Memalloc.NoFsSave();
    private void BeginScope() => _flags = Memalloc.NoFsSave();
    private void EndScope() => Memalloc.NoFsRestore(_flags);
    public void Unlock() => _gate.Release();
    private void Restricts(Gfp mask) => pool.Rent(1, mask & ~Gfp.Reclaim);
    private void Widens(Gfp mask) => pool.Rent(1, mask | Gfp.Kernel);
    [MayReclaim] private void Declared() { }

    public void CalleeRestricts() { lock (_sync) Restricts(Gfp.Kernel); }
    public void CalleeWidens() { lock (_sync) Widens(Gfp.NoWait); } // expect: GFP201
    public void DeclaredInScope() { lock (_sync) using (Memalloc.NoFs()) Declared(); }
    public void AppliedMask() { lock (_sync) pool.Rent(1, Memalloc.Apply(Gfp.NoWait)); }

    public void SaveFromHelper()
    {
        uint saved = Mark();
        try { lock (_sync) pool.Rent(1); }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public void ScopeInField()
    {
        BeginScope();
        try { lock (_sync) pool.Rent(1); }
        finally { EndScope(); }
    }

    public void ScopeInFieldInPlace()
    {
        _flags = Memalloc.NoFsSave();
        try { lock (_sync) pool.Rent(1); }
        finally { EndScope(); }
    }

    public void UnlockedByHelper()
    {
        _gate.Wait();
        Unlock();
        pool.Rent(1);
    }

    public void HeldForTheCaller()
    {
        _gate.Wait(); // expect: GFP102
        pool.Rent(1); // expect: GFP201
    }

    public void RetriedOutsideTheLock()
    {
        lock (_sync)
        {
            if (pool.TryRent(1, Gfp.NoWait, out _)) return;
        }
        pool.Rent(1);
    }

    public void InCatchUnderLock(Action work)
    {
        lock (_sync)
        {
            try { work(); }
            catch (IOException) { pool.Rent(1); } // expect: GFP201
        }
    }

    public void Vmalloc(Gfp mask)
    {
        using var scope = (mask & Gfp.Fs) == 0 ? Memalloc.NoFs() : default;
        pool.Rent(1);
    }

    public void CalleeTurnsMaskIntoScope() { lock (_sync) Vmalloc(Gfp.NoFs); } // expect: GFP003

    public void ScopedOnlyWhenLocked(bool locked)
    {
        using var scope = locked ? Memalloc.NoFs() : default;
        if (locked) _gate.Wait();
        try { pool.Rent(1); }
        finally { if (locked) _gate.Release(); }
    }

    public void Outer() { lock (_sync) Inner(); } // expect: GFP201
    private void Inner() => Innermost();
    private void Innermost() => pool.Rent(1);
}
