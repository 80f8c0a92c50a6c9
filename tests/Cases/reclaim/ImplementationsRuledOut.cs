// An override for one type argument does not run for another.
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.ImplementationsRuledOut;

public abstract class Store<T> { public abstract void Put(T item); }
public sealed class Pages(ReclaimingPool pool) : Store<int> { public override void Put(int item) => pool.Rent(1); }

public sealed class Caller
{
    [ReclaimLock(Gfp.Fs)] private readonly object _sync = new();


    public void OtherInstantiation(Store<string> store) { lock (_sync) store.Put(""); }
}
