// The callers of a private property, iterator and async method.
using System.Collections.Generic;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.CallersOfOtherPrivateMembers;

public sealed class Callers(ReclaimingPool pool)
{
    public void Scoped() { using (Memalloc.NoFs()) _ = Page; }
    public IEnumerable<int> Lazy() { using (Memalloc.NoFs()) return Iterator(); }
    public async Task Flowed() { using (Memalloc.FlowNoFs()) await AfterAwait(); }

    private object Page => pool.Rent(1, Gfp.NoFs); // expect: GFP002

    private IEnumerable<int> Iterator()
    {
        pool.Rent(1, Gfp.NoFs); // expect: GFP001
        yield return 1;
    }

    private async Task AfterAwait()
    {
        await Task.Yield();
        pool.Rent(1, Gfp.NoFs); // expect: GFP002
    }
}
