// The neighbours of the programs in everyday/, on the other side of each line.
using System;
using System.Diagnostics;
using System.Globalization;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.NearTheRealApis;

public sealed class Waits(Action work)
{
    private static readonly TimeSpan Forever = new(0, 0, 0, 0, -1);
    private static readonly TimeSpan Infinite = TimeSpan.FromSeconds(1);
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly ReaderWriterLock _table = new();
    private readonly Mutex _mutex = new();
    private bool _stop;

    private static TimeSpan NoLimit => Forever;

    public void Stop() => _stop = true;

    public void InfiniteThroughProperty() { _gate.Wait(NoLimit); try { work(); } finally { _gate.Release(); } }

    public void OnlyNamedInfinite() { _gate.Wait(Infinite); try { work(); } finally { _gate.Release(); } } // expect: GFP104

    public async Task DeadlineAboveTheTry(CancellationToken cancel)
    {
        await _gate.WaitAsync().WaitAsync(cancel).ConfigureAwait(false);
        try { work(); }
        finally { _gate.Release(); }
    }

    public void AssertProvesNothing(string? text)
    {
        _gate.Wait(); // expect: GFP101
        Debug.Assert(text is not null);
        if (text is null) return;
        _gate.Release();
    }

    public void StopIsPolledInTheCondition()
    {
        while (!_stop)
        {
            while (!_stop && !_mutex.WaitOne(20)) { }
            _mutex.ReleaseMutex(); // expect: GFP104
        }
    }

    public void StopEndsTheMethod()
    {
        while (!_stop)
        {
            while (!_mutex.WaitOne(20)) { if (_stop) return; }
            _mutex.ReleaseMutex();
        }
    }

    public void UpgradeIsUndone(bool skip)
    {
        _table.AcquireReaderLock(Timeout.Infinite); // expect: GFP101
        LockCookie cookie = _table.UpgradeToWriterLock(Timeout.Infinite);
        _table.DowngradeFromWriterLock(ref cookie);
        if (skip) return;
        _table.ReleaseReaderLock();
    }

    public void NoUpgrade()
    {
        _table.AcquireReaderLock(Timeout.Infinite);
        _stop = false;
        _table.ReleaseWriterLock(); // expect: GFP103
    }

    public void OneCultureLentToTheOther()
    {
        CultureInfo formats = CultureInfo.CurrentCulture, texts = CultureInfo.CurrentUICulture;
        CultureInfo.CurrentUICulture = formats;
        try { work(); }
        finally { CultureInfo.CurrentUICulture = texts; }
    }
}
