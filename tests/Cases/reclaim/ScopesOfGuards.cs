// Guards and transactions that open a scope along with their lock.
using System;
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.ScopesOfGuards;

public ref struct Section
{
    private readonly object _gate;
    private readonly uint _saved;
    public Section(object gate) { _saved = Memalloc.NoFsSave(); _gate = gate; Monitor.Enter(gate); }
    public void Dispose() { Monitor.Exit(_gate); Memalloc.NoFsRestore(_saved); }
}

[ReclaimLock(Gfp.Fs)]
public sealed class Transaction(MemallocFlowScope scope) : IDisposable
{
    public void Dispose() => scope.Dispose();
}

public sealed class Store(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _rows = new();

    private static Transaction Begin() => new(Memalloc.FlowNoFs());

    public void InSection() { using var section = new Section(_rows); pool.Rent(1); }
    public void MaskInSection() { using var section = new Section(_rows); pool.Rent(1, Gfp.NoFs); } // expect: GFP002
    public void InTransaction() { using var transaction = Begin(); pool.Rent(1); }
}
