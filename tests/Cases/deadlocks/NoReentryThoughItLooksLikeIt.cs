// Correct: no call here waits for the semaphore while its own caller holds it.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace NoReentryThoughItLooksLikeIt;

public enum Locking { Take, Skip }

public sealed class Ledger
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly AsyncLocal<bool> _inside = new();
    private readonly List<Task> _pending = new();
    private readonly List<Action> _later = new();
    private int _owner, _state;

    private bool IsMine => _owner == Environment.CurrentManagedThreadId;

    public void Touch() { _gate.Wait(); try { _pending.Clear(); } finally { _gate.Release(); } }

    public async Task TouchAsync() { await _gate.WaitAsync(); try { _pending.Clear(); } finally { _gate.Release(); } }

    public async Task CallsAsync(Ledger other)
    {
        await _gate.WaitAsync();
        try
        {
            other.Touch();
            new Ledger().Touch();
            _pending.Add(TouchAsync());
            _ = TouchAsync().ContinueWith(_ => { }, TaskScheduler.Default);
            _ = Task.Run(Touch);
            _later.Add(() => Touch());
            _ = _pending.Select(_ => TouchAsync());
            _ = Rows();
            AfterAwait();
            await Task.WhenAny(TouchAsync(), Task.Delay(10));
            await TouchAsync().WaitAsync(TimeSpan.FromSeconds(1));
            TouchAsync().Wait(10);
            Tries();
            ByMode(Locking.Skip);
            ByOwner(this);
            ByText("held");
            Negated(takes: false);
            IfFree();
            LetsGoFirst();
        }
        finally { _gate.Release(); }
        Touch();
    }

    public Task Returns()
    {
        _gate.Wait();
        try { return TouchAsync(); }
        finally { _gate.Release(); }
    }

    public void Marks()
    {
        _gate.Wait();
        try
        {
            _owner = Environment.CurrentManagedThreadId;
            _inside.Value = true;
            MarkClosed();
            UnlessMine();
            UnlessInside();
            UnlessClosed();
        }
        finally { _gate.Release(); }
    }

    private IEnumerable<int> Rows() { Touch(); yield return 0; }

    private async void AfterAwait() { await Task.Yield(); Touch(); }

    private void Tries() { if (_gate.Wait(TimeSpan.FromSeconds(1))) _gate.Release(); }

    private void ByMode(Locking mode) { switch (mode) { case Locking.Take: Touch(); break; } }

    private void ByOwner(Ledger holder) { if (holder == null) Touch(); }

    private void ByText(string how) { if (how != "held") Touch(); }

    private void Negated(bool takes) => Unless(!takes);

    private void Unless(bool held) { if (!held) Touch(); }

    private void IfFree() { bool isFree = _gate.CurrentCount > 0; if (isFree) Touch(); }

    private void LetsGoFirst() { _gate.Release(); try { Touch(); } finally { _gate.Wait(); } }

    private void MarkClosed() => Interlocked.Exchange(ref _state, 2);

    private void UnlessMine() { if (!IsMine) Touch(); }

    private void UnlessInside() { if (_inside.Value) return; Touch(); }

    private void UnlessClosed() { if (Volatile.Read(ref _state) == 2) return; Touch(); }
}

public sealed class Slots(SemaphoreSlim given, int count)
{
    private readonly SemaphoreSlim _two = new(2, 2), _counted = new(count), _growing = new(1, 8);

    public void Two() { _two.Wait(); try { _two.Wait(); _two.Release(); } finally { _two.Release(); } }

    public void Counted() { _counted.Wait(); try { _counted.Wait(); _counted.Release(); } finally { _counted.Release(); } }

    public void Growing() { _growing.Wait(); try { _growing.Wait(); _growing.Release(); } finally { _growing.Release(); } }

    public void Given() { given.Wait(); try { given.Wait(); given.Release(); } finally { given.Release(); } }

    public void ItsMonitor() { _two.Wait(); try { lock (_two) count++; } finally { _two.Release(); } }
}

public abstract class Shape
{
    protected readonly SemaphoreSlim Gate = new(1, 1);

    protected void Redraw() => Draw();

    protected abstract void Draw();
}

public sealed class Circle : Shape
{
    public void Grow() { Gate.Wait(); try { Redraw(); } finally { Gate.Release(); } }

    protected override void Draw() { }
}

public sealed class Square : Shape
{
    protected override void Draw() { Gate.Wait(); Gate.Release(); }
}
