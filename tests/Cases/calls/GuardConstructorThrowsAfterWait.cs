// Faulty: if OpenRead throws, there is no object to dispose.
using System;
using System.IO;
using System.Threading;

namespace GuardConstructorThrowsAfterWait;

public sealed class Session : IDisposable
{
    readonly SemaphoreSlim _gate; readonly Stream _file;
    public Session(SemaphoreSlim gate, string path)
    {
        _gate = gate;
        _gate.Wait(); // expect: GFP102
        _file = File.OpenRead(path);
    }
    public void Dispose() { _file.Dispose(); _gate.Release(); }
}
