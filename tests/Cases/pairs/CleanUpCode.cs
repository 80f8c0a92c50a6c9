using System;
using System.Globalization;
using System.Threading;

class FlagSetTooLate(Func<CultureInfo> choose, Action<Exception> report)
{
    void Run()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        bool changed = false;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture; // expect: GFP102
            choose();
            changed = true;
        }
        catch (Exception error) { report(error); }
        finally { if (changed) CultureInfo.CurrentCulture = before; }
    }
}

class HarmlessBetweenHalves
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private readonly AsyncLocal<int> _depth = new();

    void Run(Action<TimeSpan> work)
    {
        _turn.Wait();
        _depth.Value++;
        _ = Guid.NewGuid().ToString();
        TimeSpan limit = TimeSpan.FromSeconds(5);
        try { work(limit); }
        finally { _depth.Value--; _turn.Release(); }
    }
}

class NotReleasedOnceDisposed(Action work) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private bool _disposed, _paused;

    void Run()
    {
        _turn.Wait();
        try { work(); }
        finally { if (!_disposed) _turn.Release(); }
    }

    void RunUnlessPaused()
    {
        _turn.Wait(); // expect: GFP101
        try { work(); }
        finally { if (!_paused) _turn.Release(); }
    }

    void RunUnlessDisposed()
    {
        _turn.Wait(); // expect: GFP101
        if (_disposed)
            return;
        try { work(); }
        finally { _turn.Release(); }
    }

    public void Dispose()
    {
        _disposed = _paused = true;
        _turn.Dispose();
    }
}

class InnerHandlerThrows(Mutex mutex, Action log)
{
    bool Run()
    {
        try
        {
            try { mutex.WaitOne(); } // expect: GFP102
            catch (AbandonedMutexException) { log(); }
            mutex.ReleaseMutex();
            return true;
        }
        catch (InvalidOperationException) { return false; }
    }
}
