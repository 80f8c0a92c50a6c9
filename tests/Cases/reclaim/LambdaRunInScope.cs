// A lambda is handed to a helper that runs it in a scope.
using System;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.LambdaRunInScope;

public sealed class Table(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    private static void InScope(Action action) { using (Memalloc.NoFs()) action(); }

    public void Grow() => InScope(() => { lock (_sync) pool.Rent(1); });
}
