// Reclaim locks reached through a guard object, a loop or a lookup, and a shrinker's waits that do not block on a lock.
using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.LocksBehindHelpers;

public sealed class Releaser(Action release) : IDisposable { public void Dispose() => release(); }

public static class Guards
{
    public static IDisposable Reading(this ReaderWriterLockSlim rw) { rw.EnterReadLock(); return new Releaser(rw.ExitReadLock); }
}

public sealed class AsyncLock
{
    private readonly SemaphoreSlim _gate = new(1, 1);

    public async Task<IDisposable> TakeAsync() { await _gate.WaitAsync(); return new Releaser(() => _gate.Release()); }
}

[ReclaimLock(Gfp.Fs)]
public sealed class Transaction : IDisposable { public void Dispose() { } }

public sealed class Table(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly ReaderWriterLockSlim _rw = new();
    [ReclaimLock(Gfp.Fs)] private readonly AsyncLock _marked = new();
    [ReclaimLock(Gfp.Fs)] private readonly object[] _stripes = [new(), new()];
    private readonly AsyncLock _plain = new();

    private object StripeOf(int key) => _stripes[key & 1];

    public void Guarded() { using (_rw.Reading()) pool.Rent(1); } // expect: GFP201
    public void AfterGuard() { using (_rw.Reading()) { } pool.Rent(1); }
    public async Task Awaited() { using var guard = await _marked.TakeAsync().ConfigureAwait(false); pool.Rent(1); } // expect: GFP201
    public async Task Unmarked() { using (await _plain.TakeAsync()) pool.Rent(1, Gfp.NoFs); } // expect: GFP003
    public void EachStripe() { foreach (object stripe in _stripes) lock (stripe) pool.Rent(1); } // expect: GFP201
    public void OneStripe(int key) { lock (StripeOf(key)) pool.Rent(1); } // expect: GFP201
    public void Optional(bool logged) { using var tx = logged ? new Transaction() : null; pool.Rent(1); } // expect: GFP201
    public void LambdaInScope(List<int> sizes) { using (Memalloc.NoFs()) sizes.ForEach(size => { lock (_stripes[0]) pool.Rent(size); }); }
}

public sealed class Cache : IShrinker
{
    private static readonly TimeSpan Never = TimeSpan.FromSeconds(0);
    [ReclaimLock(Gfp.Fs)] private readonly Dictionary<int, object> _marked = [];
    private readonly object[] _stripes = [new(), new()];
    private readonly SemaphoreSlim _gate = new(1, 1), _flushed = new(0);

    public Gfp Needs => Gfp.Fs;

    public long Shrink(long bytes, Gfp mask)
    {
        foreach (object stripe in _stripes)
            lock (stripe) bytes--; // expect: GFP202
        foreach (KeyValuePair<int, object> entry in _marked)
            lock (entry.Value) bytes--;
        if (Monitor.TryEnter(_stripes, 50)) Monitor.Exit(_stripes);
        if (_gate.Wait(Never)) _gate.Release();
        if (_gate.Wait(new TimeSpan(0))) _gate.Release();
        Trim(0);
        _ = FlushAsync();
        _flushed.Wait();
        return bytes;
    }

    private void Trim(int timeout) { if (_gate.Wait(timeout)) _gate.Release(); }
    private async Task FlushAsync() { await _gate.WaitAsync(); _gate.Release(); _flushed.Release(); }
}
