using System;
using System.Globalization;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
        _ = new Guid(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
        TimeSpan limit = TimeSpan.FromSeconds(5);
        try { work(limit); }
        finally { _depth.Value--; _turn.Release(); }
    }
}

class HarmlessConstruction
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private DateTime _due;
    private Stamp _last;
    private Label _label;

    void Run(int count)
    {
        _turn.Wait();
        _due = DateTime.UtcNow.AddSeconds(count);
        _last = new Stamp(Sse2.IsSupported ? Sse2.Add(Vector128.Create(count), Vector128.Create(1)).ToScalar() : count + 1);
        try { Console.WriteLine((_due, _last)); }
        finally { _turn.Release(); }
    }

    void Spin(Action work)
    {
        try
        {
            while (!_turn.Wait(TimeSpan.FromMicroseconds(100))) { }
            work();
        }
        finally { _turn.Release(); }
    }

    void Name()
    {
        _turn.Wait(); // expect: GFP102
        _label = new Label();
        _turn.Release();
        Console.WriteLine(_label);
    }

    readonly struct Stamp
    {
        public static readonly Stamp First = new(1);
        public readonly int Count;

        public Stamp(int count) { Count = count; }
    }

    class Label
    {
        public readonly string Text = Console.ReadLine();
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

    public void Pause() => _paused = true;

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
