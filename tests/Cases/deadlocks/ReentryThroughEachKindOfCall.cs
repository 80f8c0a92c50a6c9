// Each marked call hangs: it leads back to the semaphore that is held.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace ReentryThroughEachKindOfCall;

public class Ledger
{
    private static readonly SemaphoreSlim Shared = new(1, 1);
    private readonly SemaphoreSlim _gate = new(1);
    private readonly List<int> _rows = new();
    private readonly Action _refresh;

    public Ledger() { _refresh = Touch; Changed += Touch; }

    public event Action Changed;

    public int Total { get { Touch(); return 0; } }

    public int this[int row] { get { Touch(); return row; } }

    public void Touch() { _gate.Wait(); try { _rows.Clear(); } finally { _gate.Release(); } }

    public async Task TouchAsync(CancellationToken token = default)
    {
        await _gate.WaitAsync(token).ConfigureAwait(false);
        try { _rows.Clear(); } finally { _gate.Release(); }
    }

    public List<int>.Enumerator GetEnumerator() { Touch(); return _rows.GetEnumerator(); }

    protected virtual void OnSaved() { }

    public void Calls(int kind)
    {
        void Local() => Touch();
        _gate.Wait();
        try
        {
            Local(); // expect: GFP203
            _rows.Add(Total); // expect: GFP203
            _rows.Add(this[0]); // expect: GFP203
            _rows.ForEach(_ => Touch()); // expect: GFP203
            _rows.Add(_rows.Sum(_ => Total)); // expect: GFP203
            Retry(Touch); // expect: GFP203
            Retry(() => Touch()); // expect: GFP203
            Tools.Poke(this); // expect: GFP203
            this.Nudge(); // expect: GFP203
            Tools.Pass(_gate); // expect: GFP203
            _refresh(); // expect: GFP203
            Changed?.Invoke(); // expect: GFP203
            OnSaved(); // expect: GFP203
            TouchAsync().GetAwaiter().GetResult(); // expect: GFP203
            Task.Run(Touch).Wait(); // expect: GFP203
            _ = new Report(this); // expect: GFP203
            One(); // expect: GFP203
            foreach (int row in this) kind += row; // expect: GFP203
        }
        catch (InvalidOperationException)
        {
            Touch(); // expect: GFP203
        }
        finally { _gate.Release(); }
    }

    public async Task AwaitsAsync(CancellationToken token)
    {
        if (!await _gate.WaitAsync(100, token)) return;
        try
        {
            await TouchAsync(token); // expect: GFP203
            await Forward(); // expect: GFP203
            await Task.Run(() => TouchAsync(token)); // expect: GFP203
            await Task.WhenAll(TouchAsync(token), Task.Delay(1, token)); // expect: GFP203
            await Task.WhenAll(_rows.Select(_ => TouchAsync(token))); // expect: GFP203
            Task stored = TouchAsync(token); // expect: GFP203
            await stored;
            StartsWithWait(); // expect: GFP203
        }
        finally { _gate.Release(); }
    }

    public void Twice()
    {
        _gate.Wait();
        try
        {
            _gate.Wait(); // expect: GFP203
            _gate.Release();
        }
        finally { _gate.Release(); }
    }

    public void UnderRunner() => Locked(() => Touch()); // expect: GFP203

    public Task UnderAsyncRunner() => LockedAsync(async () => await TouchAsync()); // expect: GFP203

    public void OfStatic(Ledger other)
    {
        Shared.Wait();
        try { other.TouchShared(); } // expect: GFP203
        finally { Shared.Release(); }
    }

    private void TouchShared() { Shared.Wait(); Shared.Release(); }

    private void Locked(Action work) { _gate.Wait(); try { work(); } finally { _gate.Release(); } }

    private async Task LockedAsync(Func<Task> work) { await _gate.WaitAsync(); try { await work(); } finally { _gate.Release(); } }

    private static void Retry(Action work) { try { work(); } catch (TimeoutException) { work(); } }

    private Task Forward() => TouchAsync();

    private async void StartsWithWait() { Touch(); await Task.Yield(); }

    private void One() => Two();
    private void Two() => Three();
    private void Three() => Four();
    private void Four() => Five();
    private void Five() => Six();
    private void Six() => Touch();
}

public sealed class AuditedLedger : Ledger
{
    protected override void OnSaved() => Touch();
}

public sealed class Report
{
    public Report(Ledger ledger) { Total = ledger.Total; }

    public int Total { get; }
}

internal static class Tools
{
    public static void Poke(Ledger ledger) => ledger.Touch();

    public static void Nudge(this Ledger ledger) => ledger.Touch();

    public static void Pass(SemaphoreSlim gate) { gate.Wait(); gate.Release(); }
}
