// A property is unlikely to throw, unless it has a throw of its own or reaches I/O.
using System;
using System.IO;
using System.Threading;

namespace PropertiesInSourceSeldomThrow;

public sealed class Slot(string path)
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private int _size;

    public event Action? Changed;

    private int Notified { set { _size = value; Notify(); } }

    private int Checked { set => _size = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(value)); }

    private int Stored => Read().Length + _size;

    public void SetNotified()
    {
        _gate.Wait();
        Notified = 1;
        _gate.Release();
    }

    public void NotifyAtOnce()
    {
        _gate.Wait(); // expect: GFP102
        Notify();
        _gate.Release();
    }

    public void SetChecked(int size)
    {
        _gate.Wait(); // expect: GFP102
        Checked = size;
        _gate.Release();
    }

    public void Load()
    {
        _gate.Wait(); // expect: GFP102
        _size = Stored;
        _gate.Release();
    }

    private void Notify() => Changed?.Invoke();

    private string Read() => File.ReadAllText(path);
}
