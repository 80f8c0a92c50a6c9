// Shrinkers that are async, lambdas, adapters or overrides, and marks that are too weak for them.
using System;
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.KindsOfShrinkers;

internal static class Gates
{
    public static void With(object gate, Action work) { lock (gate) work(); }
}

public abstract class Scanner : IShrinker
{
    public abstract Gfp Needs { get; }
    public long Shrink(long bytes, Gfp mask) => Scan();
    protected abstract long Scan();
}

public sealed class DeviceScanner : Scanner
{
    private readonly object _lent = new();
    public override Gfp Needs => Gfp.Io;
    protected override long Scan() { Gates.With(_lent, () => { }); return 0; } // expect: GFP202
}

public sealed class IndexScanner : Scanner
{
    [ReclaimLock(Gfp.Fs)] private readonly object _index = new();
    public override Gfp Needs => Gfp.Fs;
    protected override long Scan() { lock (_index) return 0; }
}

public sealed class PassesItsTest : IShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly object _dirty = new();
    public Gfp Needs => Gfp.Io;
    public long Shrink(long bytes, Gfp mask) => Evict((mask & Gfp.Fs) != 0);
    private long Evict(bool mayWrite) { if (mayWrite) lock (_dirty) return 1; return 0; }
}

public sealed class Adapter(Func<long> shrink) : IShrinker
{
    public Gfp Needs => Gfp.Fs;
    public long Shrink(long bytes, Gfp mask) => shrink();
}

public sealed class Log : IAsyncShrinker
{
    [ReclaimLock(Gfp.Fs)] private readonly object _weak = new();
    private readonly object _segments = new(), _adapted = new();
    private readonly SemaphoreSlim _tail = new(1, 1), _tried = new(1, 1);

    public Log(ReclaimingPool pool)
    {
        pool.Register(this);
        pool.Register("segments", Gfp.NoFs, (bytes, mask) => { lock (_segments) return 0; }); // expect: GFP202
        pool.Register("weak", Gfp.Io, Trim);
        pool.Register(new Adapter(() => 0));
        pool.Register(new Adapter(() => { lock (_adapted) return 0; })); // expect: GFP202
    }

    public Gfp Needs => Gfp.Fs;

    public async ValueTask<long> ShrinkAsync(long bytes, Gfp mask, CancellationToken cancellationToken)
    {
        if (await _tried.WaitAsync(0, cancellationToken))
            _tried.Release();
        await _tail.WaitAsync(cancellationToken); // expect: GFP202
        _tail.Release();
        return 0;
    }

    private long Trim(long bytes, Gfp mask) { lock (_weak) return 0; } // expect: GFP202
}
