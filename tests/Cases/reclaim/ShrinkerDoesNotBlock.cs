// A marked lock behind a getter, a named zero timeout, and a helper told not to wait.
using System;
using System.Threading;
using GfpScopes;

namespace Cases.ShrinkerDoesNotBlock;

public sealed class Cache : IShrinker
{
    private static readonly TimeSpan NoTime = TimeSpan.Zero;
    [ReclaimLock(Gfp.Fs)] private readonly object _marked = new();
    private readonly SemaphoreSlim _gate = new(1);
    private readonly object _sync = new();

    public Gfp Needs => Gfp.Fs;
    private object Root => _marked;

    public long Shrink(long bytes, Gfp mask)
    {
        lock (Root) { }
        if (_gate.Wait(NoTime)) _gate.Release();
        Flush(wait: false);
        return 0;
    }

    public void Flush(bool wait)
    {
        if (wait) Monitor.Enter(_sync);
        else if (!Monitor.TryEnter(_sync)) return;
        Monitor.Exit(_sync);
    }
}
