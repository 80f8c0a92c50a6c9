// When an instance of a transaction type is live, and when it no longer is.
using System;
using System.Threading.Tasks;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.Transactions;

[ReclaimLock(Gfp.Fs)]
public class Transaction : IDisposable, IAsyncDisposable
{
    public void Commit() { }
    public void Dispose() { }
    public ValueTask DisposeAsync() => default;
}

public sealed class NestedTransaction : Transaction;

[ReclaimLock(Gfp.Io)]
public interface IFreeze : IDisposable;

public interface IJournal
{
    Transaction Begin();
    Task<Transaction> BeginAsync();
    IFreeze Freeze();
}

public sealed class Writer(ReclaimingPool pool, IJournal journal)
{
    public void Factory() { using var tx = journal.Begin(); pool.Rent(1); } // expect: GFP201
    public void Unnamed() { using (journal.Begin()) pool.Rent(1); } // expect: GFP201
    public void Derived() { using var tx = new NestedTransaction(); pool.Rent(1); } // expect: GFP201
    public void Before() { pool.Rent(1); using var tx = journal.Begin(); }
    public void Scoped() { using var tx = journal.Begin(); using var scope = Memalloc.NoFs(); pool.Rent(1); }
    public void IoLevel() { using var freeze = journal.Freeze(); pool.Rent(1, Gfp.NoFs); } // expect: GFP201

    public async Task Awaited()
    {
        await using (var tx = await journal.BeginAsync())
            pool.Rent(1); // expect: GFP201
        pool.Rent(1);
    }

    public void DisposedByHand()
    {
        Transaction tx = journal.Begin();
        try { pool.Rent(1); } // expect: GFP201
        finally { tx.Dispose(); }
        pool.Rent(1);
    }

    public void OnePerItem(int count)
    {
        for (int i = 0; i < count; i++)
        {
            using var page = pool.Rent(1);
            using var tx = journal.Begin();
            tx.Commit();
        }
    }

    public void NullParameter(Transaction? tx)
    {
        if (tx is null) pool.Rent(1);
    }

    public void ScopedCaller()
    {
        using var scope = Memalloc.NoFs();
        using var tx = journal.Begin();
        Append(tx);
    }

    private void Append(Transaction tx) => pool.Rent(1);
}
