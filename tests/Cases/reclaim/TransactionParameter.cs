// A transaction that is passed in is live. Whether its starter opened a scope is not known here, so the starter gets any GFP201.
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.TransactionParameter;

[ReclaimLock(Gfp.Fs)]
public sealed class Transaction;

public sealed class Writer(ReclaimingPool pool)
{
    public void Restricted(Transaction tx) => pool.Rent(1, Gfp.NoFs); // expect: GFP003
    public void Full(Transaction tx) => pool.Rent(1);
}
