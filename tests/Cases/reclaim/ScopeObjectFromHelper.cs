// A helper that returns a scope object opens that scope in its caller.
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.ScopeObjectFromHelper;

public sealed class Journal(ReclaimingPool pool)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();

    private static MemallocScope EnterJournal() => Memalloc.NoFs();

    public void Safe() { using (EnterJournal()) lock (_sync) pool.Rent(1); }
    public void Covered() { using (EnterJournal()) pool.Rent(1, Gfp.NoFs); } // expect: GFP002
    public void Dropped() => EnterJournal(); // expect: GFP108
}
