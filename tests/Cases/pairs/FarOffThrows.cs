// The more methods a call spreads to, the stronger the evidence that it throws must be.
using System;
using System.IO;
using System.Net;
using System.Runtime.InteropServices;
using System.Threading;

namespace Cases.FarOffThrows;

public enum Mode { Fast, Safe }

public sealed class Store(Stream stream, Action changed, Mode mode, SocketAddress address)
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private int _total;

    public void NearGuard() { _gate.Wait(); Add(); _gate.Release(); } // expect: GFP102
    public void GuardBehindWrappers() { _gate.Wait(); Outer(); _gate.Release(); } // expect: GFP102
    public void FarGuard() { _gate.Wait(); AddAmongOthers(); _gate.Release(); } // expect: GFP107
    public void FailureAsFar() { _gate.Wait(); VerifyAmongOthers(); _gate.Release(); } // expect: GFP102
    public void FartherEvent() { _gate.Wait(); NotifyAmongMany(); _gate.Release(); } // expect: GFP107
    public void IoAsFar() { _gate.Wait(); FlushAmongMany(); _gate.Release(); } // expect: GFP102
    public void IoOutOfReach() { _gate.Wait(); FlushLast(); _gate.Release(); } // expect: GFP107
    public void Stub() { _gate.Wait(); Unfinished(); _gate.Release(); } // expect: GFP107
    public void MissingCase() { _gate.Wait(); _total = Weight(); Apply(); _gate.Release(); } // expect: GFP107
    public void BadInput(string text) { _gate.Wait(); _total = Weight(text); _gate.Release(); } // expect: GFP102
    public void OnlyRethrows() { _gate.Wait(); Counted(); _gate.Release(); } // expect: GFP107
    public void Native() { _gate.Wait(); _total = Stop(); _gate.Release(); } // expect: GFP107
    public void NativeThatThrows() { _gate.Wait(); Start(); _gate.Release(); } // expect: GFP102
    public void Address() { _gate.Wait(); _total = address[0] + address.Size; _gate.Release(); } // expect: GFP107

    [DllImport("audio")]
    private static extern int Stop();

    [DllImport("audio", PreserveSig = false)]
    private static extern void Start();

    private static int Weight(string text) => text switch { "fast" => 1, _ => throw new ArgumentException(text) };

    private int Weight() => mode switch { Mode.Fast => 1, Mode.Safe => 2, _ => throw new InvalidOperationException() };

    private void Apply()
    {
        switch (mode)
        {
            case Mode.Fast or Mode.Safe: break;
            default: throw new NotSupportedException();
        }
    }

    private void Unfinished() { if (_total > 9) throw new NotImplementedException(); }
    private void Counted() { try { Console.WriteLine(_total); } catch { _total++; throw; } }
    private void Check() { if (_total < 0) throw new InvalidOperationException(); }
    private void Verify() { if (_total < 0) throw new InvalidDataException(); }
    private void Notify() => changed();
    private void Flush() => stream.Flush();
    private void Add() { Check(); _total++; }
    private void Outer() => Middle();
    private void Middle() => Inner();
    private void Inner() => Add();
    private void AddAmongOthers() { One(); Two(); Check(); }
    private void VerifyAmongOthers() { One(); Two(); Verify(); }
    private void NotifyAmongMany() { One(); Two(); Three(); Four(); Notify(); }
    private void FlushAmongMany() { One(); Two(); Three(); Four(); Flush(); }
    private void FlushLast() { One(); Two(); Three(); Four(); Add(); Check(); Verify(); FlushAmongMany(); }
    private void One() => _total += 1;
    private void Two() => _total += 2;
    private void Three() => _total += 3;
    private void Four() => _total += 4;
}
