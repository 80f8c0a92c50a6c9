// Which scopes and locks decide the rule that a restricted mask gets.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.WhatCoversAMask;

[ReclaimLock(Gfp.Fs)]
public sealed class Transaction : IDisposable { public void Dispose() { } }

public sealed class Covered(ReclaimingPool pool, SemaphoreSlim gate, ReaderWriterLockSlim index)
{
    private readonly Lock _sync = new();

    [IgnoresGfpMask] public void Large(Gfp mask) { }

    public void NoFsCoversNoFs() { using (Memalloc.NoFs()) pool.Rent(1, Gfp.NoFs); } // expect: GFP002
    public void NoFsLeavesNoIo() { using (Memalloc.NoFs()) pool.Rent(1, Gfp.NoIo); } // expect: GFP001
    public void IgnoredButCovered() { using (Memalloc.NoIo()) Large(Gfp.NoFs); } // expect: GFP002
    public void IgnoredHalfCovered() { using (Memalloc.NoFs()) Large(Gfp.NoIo); } // expect: GFP004
    public void IgnoredFull() => Large(Gfp.Kernel);
    public void ScopeBeatsLock() { lock (_sync) using (Memalloc.NoFs()) pool.Rent(1, Gfp.NoFs); } // expect: GFP002
    public void LockType() { lock (_sync) pool.Rent(1, Gfp.NoFs); } // expect: GFP003
    public void EnterScope() { using (_sync.EnterScope()) pool.Rent(1, Gfp.NoFs); } // expect: GFP003
    public void InTransaction() { using var tx = new Transaction(); pool.Rent(1, Gfp.NoFs); } // expect: GFP003
    public void GivenTransaction(Transaction tx) => pool.Rent(1, Gfp.NoFs); // expect: GFP003
    public void ClearedInScope(Gfp mask) { using (Memalloc.NoFs()) pool.Rent(1, mask & ~Gfp.Fs); } // expect: GFP002

    public async Task FlowScope()
    {
        using var scope = Memalloc.FlowNoIo();
        await Task.Yield();
        pool.Rent(1, Gfp.NoIo); // expect: GFP002
    }

    public void AfterScope()
    {
        using (Memalloc.NoFs()) { }
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }

    public void CoveredOnOnePath(bool wanted)
    {
        using var scope = wanted ? Memalloc.NoFs() : default;
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }

    public void CoveredEitherWay(bool io)
    {
        using var scope = io ? Memalloc.NoIo() : Memalloc.NoFs();
        pool.Rent(1, Gfp.NoFs); // expect: GFP002
    }

    public Action LambdaRunsLater()
    {
        using (Memalloc.NoFs())
            return () => pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }

    public void LocalFunctionInScope()
    {
        using (Memalloc.NoFs()) Fill();

        void Fill() => pool.Rent(1, Gfp.NoFs); // expect: GFP002
    }

    public async Task UnderSemaphore()
    {
        await gate.WaitAsync().ConfigureAwait(false);
        try { pool.Rent(1, Gfp.NoFs); } // expect: GFP003
        finally { gate.Release(); }
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
    }

    public void TryFailed()
    {
        if (!index.TryEnterReadLock(0))
        {
            pool.Rent(1, Gfp.NoFs); // expect: GFP001
            return;
        }
        try { pool.Rent(1, Gfp.NoFs); } // expect: GFP003
        finally { index.ExitReadLock(); }
    }
}
