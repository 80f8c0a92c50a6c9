// Two threads can deadlock at each marked place.
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace KindsOfLockInBothOrders;

public sealed class Statics
{
    private static readonly Lock Table = new();
    private readonly object _row = new();

    public object SyncRoot => _row;

    public void Down() { lock (Table) lock (_row) { } } // expect: GFP204

    public static void Up(Statics row) { lock (row.SyncRoot) lock (Table) { } } // expect: GFP204
}

public sealed class Team
{
    private readonly List<Player> _players = new();

    public int Score() { lock (this) return _players.Sum(player => player.Goals); } // expect: GFP204

    public void Reset() { lock (this) _players.Clear(); }
}

public sealed class Player(Team team)
{
    public int Goals { get { lock (this) return 1; } }

    public void Quit() { lock (this) team.Reset(); } // expect: GFP204
}

public sealed class Gates
{
    private readonly SemaphoreSlim _in = new(1, 1), _out = new(1, 1);

    public async Task SendAsync()
    {
        if (!await _out.WaitAsync(10)) return;
        try { await PassAsync(_in); } // expect: GFP204
        finally { _out.Release(); }
    }

    public async Task ReceiveAsync()
    {
        await _in.WaitAsync();
        try { await PassAsync(_out); } // expect: GFP204
        finally { _in.Release(); }
    }

    private static async Task PassAsync(SemaphoreSlim gate) { await gate.WaitAsync(); gate.Release(); }
}

public sealed class Readers
{
    private readonly ReaderWriterLockSlim _rw = new();
    private readonly object _sync = new();

    public void First()
    {
        _rw.EnterReadLock();
        try { lock (_sync) { } } // expect: GFP204
        finally { _rw.ExitReadLock(); }
    }

    public void Second() { lock (_sync) Read(); } // expect: GFP204

    public void Write() { _rw.EnterWriteLock(); _rw.ExitWriteLock(); }

    private void Read() { _rw.EnterReadLock(); _rw.ExitReadLock(); }
}

public sealed class Stripes
{
    private readonly object[] _buckets = [new(), new()];
    private readonly object _eviction = new();

    public void Put(int key) { lock (_buckets[key]) lock (_eviction) { } } // expect: GFP204

    public void Evict(int key)
    {
        Monitor.Enter(_eviction);
        try { lock (_buckets[key]) { } } // expect: GFP204
        finally { Monitor.Exit(_eviction); }
    }
}
