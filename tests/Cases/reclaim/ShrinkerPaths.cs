// Locks that a shrinker reaches only on some paths, or that nothing else can hold.
using System;
using System.Threading;
using GfpScopes;

namespace Cases.ShrinkerPaths;

public sealed class Paths : IShrinker
{
    private readonly object _property = new();
    private readonly object _local = new();
    private readonly object _entered = new();
    private readonly SemaphoreSlim _gate = new(1);
    private readonly SemaphoreSlim _async = new(1);
    private SpinLock _spin;
    [ReclaimLock(Gfp.Fs)] private readonly object _marked = new();
    [ReclaimLock(Gfp.Fs)] private readonly object[] _stripes = [new()];

    public Gfp Needs => Gfp.Fs;

    private int Count { get { lock (_property) return 0; } } // expect: GFP202

    public long Shrink(long bytes, Gfp mask)
    {
        Trim();
        Locked(_marked);
        foreach (object stripe in _stripes) lock (stripe) { }
        if (_gate.Wait(default(TimeSpan))) _gate.Release();
        if (_gate.Wait(0, CancellationToken.None)) _gate.Release();
        if (_gate.Wait(TimeSpan.FromMilliseconds(0))) _gate.Release();
        _async.WaitAsync().GetAwaiter().GetResult(); // expect: GFP202
        _async.Release();
        bool taken = false;
        Monitor.Enter(_entered, ref taken); // expect: GFP202
        if (taken) Monitor.Exit(_entered);
        bool spun = false;
        _spin.TryEnter(ref spun);
        if (spun) _spin.Exit();
        return Count;

        void Trim() { lock (_local) { } } // expect: GFP202
    }

    private static void Locked(object sync) { lock (sync) { } }
}

public sealed class NotAShrinker
{
    private readonly object _sync = new();

    public long Shrink(long bytes, Gfp mask) { lock (_sync) return 0; }
}
