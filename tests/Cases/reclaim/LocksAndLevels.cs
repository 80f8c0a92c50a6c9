// Every kind of reclaim lock at both levels, against masks and scopes of both kinds.
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.LocksAndLevels;

public interface IAllocator
{
    void Allocate(Gfp mask);
    [IgnoresGfpMask] void Large(Gfp mask);
}

public sealed class Levels(ReclaimingPool pool, IAllocator allocator)
{
    [ReclaimLock(Gfp.Fs)] private readonly Lock _fs = new();
    [ReclaimLock(Gfp.Io)] private static readonly object Queue = new();
    [ReclaimLock(Gfp.Fs)] private readonly object[] _stripes = [new(), new()];
    [ReclaimLock(Gfp.Fs)] public SemaphoreSlim Gate { get; } = new(1);
    [ReclaimLock(Gfp.Fs)] private readonly ReaderWriterLockSlim _tree = new();
    private readonly object _plain = new();
    private readonly object _unrelated = new();

    public void NoFsUnderIoLock() { lock (Queue) pool.Rent(1, Gfp.NoFs); } // expect: GFP201
    public void NoIoUnderIoLock() { lock (Queue) pool.Rent(1, Gfp.NoIo); } // expect: GFP003
    public void NoFsScopeUnderIoLock() { lock (Queue) using (Memalloc.NoFs()) pool.Rent(1); } // expect: GFP201
    public void NoIoScopeUnderIoLock() { lock (Queue) using (Memalloc.NoIo()) pool.Rent(1); }
    public void NoIoScopeUnderFsLock() { lock (_fs) using (Memalloc.NoIo()) pool.Rent(1); }
    public void PlainLock() { lock (_plain) pool.Rent(1); } // expect: GFP201
    public void UnrelatedLock() { lock (_unrelated) pool.Rent(1); }
    public void PlainInsideReclaimLock() { lock (_fs) lock (_plain) pool.Rent(1); } // expect: GFP201
    public void ForeignAllocator() { lock (_fs) allocator.Allocate(Gfp.Kernel); } // expect: GFP201
    public void IgnoredMask() { lock (_fs) allocator.Large(Gfp.NoFs); } // expect: GFP201
    public void IgnoredNoWait() { lock (_fs) allocator.Large(Gfp.NoWait); } // expect: GFP201
    public void Segments() { using (_fs.EnterScope()) pool.RentSegments(1, Gfp.Kernel); } // expect: GFP201
    public void Stripe(int key) { lock (_stripes[key & 1]) pool.Rent(1); } // expect: GFP201
    public void OtherInstance(Levels other) { lock (other._fs) pool.Rent(1); } // expect: GFP201
    public void Alias() { var queue = Queue; lock (queue) pool.Rent(1); } // expect: GFP201
    public void EveryCallerScoped() { using (Memalloc.NoFs()) { Covered(); HalfCovered(); } }
    public void OneCallerBare() => HalfCovered();
    private void Covered() { lock (_fs) pool.Rent(1); }
    private void HalfCovered() { lock (_fs) pool.Rent(1); } // expect: GFP201

    public async Task Semaphore(CancellationToken cancel)
    {
        await Gate.WaitAsync(cancel);
        try { await LoadAsync(); } // expect: GFP201
        finally { Gate.Release(); }
        await LoadAsync();
    }

    public async Task SemaphoreInFlowScope()
    {
        using var scope = Memalloc.FlowNoFs();
        await Gate.WaitAsync();
        try { await LoadAsync(); }
        finally { Gate.Release(); }
    }

    private async Task LoadAsync()
    {
        await Task.Yield();
        pool.Rent(1);
    }

    public void DroppedForTheRent()
    {
        _tree.EnterWriteLock();
        try
        {
            _tree.ExitWriteLock();
            try { pool.Rent(1); }
            finally { _tree.EnterWriteLock(); }
        }
        finally { _tree.ExitWriteLock(); }
    }

    public void MaskChosenWithLock(bool locked)
    {
        if (locked) _tree.EnterReadLock();
        try { pool.Rent(1, locked ? Gfp.NoWait : Gfp.Kernel); }
        finally { if (locked) _tree.ExitReadLock(); }
    }

    public void ScopeOnOnePath(bool wanted)
    {
        using var scope = wanted ? Memalloc.NoFs() : default;
        lock (_fs) pool.Rent(1); // expect: GFP201
    }
}
