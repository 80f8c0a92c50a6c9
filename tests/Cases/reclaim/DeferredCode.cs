// Sequences, stored delegates and disposals run where they are used, not where they are written.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using GfpScopes;
using GfpScopes.Buffers;

namespace Cases.DeferredCode;

public sealed class Batch(ReclaimingPool pool) : IDisposable
{
    public void Dispose() => pool.Rent(1);
}

internal sealed class Table(Action onFull, Action onEmpty)
{
    [ReclaimLock(Gfp.Fs)] private readonly object _rows = new();
    private readonly Action _onEmpty = onEmpty;

    public void Insert() { lock (_rows) onFull(); } // expect: GFP201
    public void Delete() { lock (_rows) _onEmpty(); }
}

internal sealed class Callback(Action action)
{
    public void Run() => action();
}

public sealed class Cache
{
    [ReclaimLock(Gfp.Fs)] private readonly Lock _map = new();
    private readonly ReclaimingPool _pool;
    private readonly Lazy<object> _header;
    private readonly List<Action> _observers = [];
    private readonly Table _table;
    private readonly Callback _renting, _idle;
    private object? _scratch;

    public Cache(ReclaimingPool pool)
    {
        _pool = pool;
        _header = new(() => _pool.Rent(1));
        _table = new Table(() => _pool.Rent(1), () => { });
        (_renting, _idle) = (new Callback(() => _pool.Rent(1)), new Callback(() => { }));
        Observe(() => _pool.Rent(1));
        Changed += Reindex;
    }

    private event Action? Changed;

    private void Observe(Action observer) => _observers.Add(observer);
    private void Reindex() { lock (_map) _pool.Rent(1); }
    private IEnumerable<object> Scan() { yield return _pool.Rent(1); }
    private IEnumerable<object> Load(int[] ids) => ids.Select(id => _pool.Rent(id));

    public void RaisedOnlyInScope() { using (Memalloc.NoFs()) Changed?.Invoke(); }
    public object Header() { lock (_map) return _header.Value; } // expect: GFP201
    public object Scratch() { lock (_map) return LazyInitializer.EnsureInitialized(ref _scratch, () => _pool.Rent(1)); } // expect: GFP201
    public void Notify() { lock (_map) foreach (Action observer in _observers) observer(); } // expect: GFP201
    public void OneOfTwoCallbacks() { lock (_map) _idle.Run(); }
    public object Query(int[] ids) { lock (_map) return (from id in ids select _pool.Rent(id)).ToList(); } // expect: GFP201
    public object QueryForLater(int[] ids) { lock (_map) return from id in ids select _pool.Rent(id); }
    public object Loaded(int[] ids) { lock (_map) return Load(ids).ToList(); } // expect: GFP201
    public object LoadedLater(int[] ids) { lock (_map) return Load(ids); }
    public void Disposed() { using (_map.EnterScope()) using (new Batch(_pool)) { } } // expect: GFP201
    public void DisposedAfterwards() { using (new Batch(_pool)) using (_map.EnterScope()) { } }

    public void EnumeratedUnderLock()
    {
        IEnumerable<object> pages = Scan();
        lock (_map)
            foreach (object page in pages) { } // expect: GFP201
    }

    public void EnumeratedAfterwards()
    {
        IEnumerable<object> pages;
        lock (_map)
            pages = Scan();
        foreach (object page in pages) { }
    }
}
