// Shrinkers that block on a lock in each way, and shrinkers that only try.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.Shrinkers;

public sealed class Blocking(SemaphoreSlim gate, ReaderWriterLockSlim tree, Mutex mutex) : IShrinker
{
    private readonly object _sync = new();
    private readonly object _helper = new();
    private readonly object _unrelated = new();
    private readonly Lock _modern = new();
    private readonly SemaphoreSlim _gate = gate;
    private readonly ReaderWriterLockSlim _tree = tree;
    private readonly Mutex _mutex = mutex;

    public Gfp Needs => Gfp.Fs;

    long IShrinker.Shrink(long bytes, Gfp mask)
    {
        lock (_sync) { } // expect: GFP202
        using (_modern.EnterScope()) { } // expect: GFP202
        _tree.EnterWriteLock(); // expect: GFP202
        _tree.ExitWriteLock();
        _mutex.WaitOne(); // expect: GFP202
        _mutex.ReleaseMutex();
        if (_gate.Wait(Timeout.Infinite)) _gate.Release(); // expect: GFP202
        return Evict();
    }

    private long Evict() { lock (_helper) return 0; } // expect: GFP202
    public void Shrink() { lock (_unrelated) { } }
}

public sealed class Trying : IShrinker
{
    private readonly object _sync = new();
    private readonly Lock _modern = new();
    private readonly SemaphoreSlim _gate = new(1);
    private readonly ReaderWriterLockSlim _tree = new();
    private readonly Mutex _mutex = new();
    [ReclaimLock(Gfp.Fs)] private readonly object _marked = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        if (_modern.TryEnter()) _modern.Exit();
        if (_gate.Wait(TimeSpan.Zero)) _gate.Release();
        if (_tree.TryEnterWriteLock(0)) _tree.ExitWriteLock();
        if (_mutex.WaitOne(0)) _mutex.ReleaseMutex();
        lock (_marked) { }
        var alias = _marked;
        lock (alias) { }
        Task.Run(() => { lock (_sync) { } });
        return 0;
    }
}

public abstract class Template : IShrinker
{
    public Gfp Needs => Gfp.Io;
    public long Shrink(long bytes, Gfp mask) => Trim();
    protected abstract long Trim();
}

public sealed class Concrete(Journal journal) : Template
{
    protected override long Trim() => journal.Flush();
}

public sealed class Journal
{
    private readonly object _log = new();
    public long Flush() { lock (_log) return 0; } // expect: GFP202
}

public sealed class RentsWhileShrinking(ReclaimingPool pool) : IShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (_sync) pool.Rent(1).Dispose();
        return 0;
    }
}
