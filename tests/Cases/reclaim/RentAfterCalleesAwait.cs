// A callee's rent after its first await is under the lock only if the caller awaits it.
using System.Threading;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.RentAfterCalleesAwait;

public sealed class Loader(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();
    [ReclaimLock(Gfp.Fs)] private readonly SemaphoreSlim _gate = new(1);

    private async Task LaterAsync() { await Task.Yield(); pool.Rent(1); }

    public void NotAwaited() { lock (_sync) _ = LaterAsync(); }

    public async Task Awaited()
    {
        await _gate.WaitAsync();
        try { await LaterAsync(); } // expect: GFP201
        finally { _gate.Release(); }
    }
}
