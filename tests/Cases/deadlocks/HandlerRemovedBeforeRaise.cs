// Correct: the handler is removed just before the event is raised.
using System;
using System.Diagnostics;
using System.Threading;

namespace HandlerRemovedBeforeRaise;

public class Editor
{
    readonly SemaphoreSlim _s = new(1, 1);
    public event Action Changed;
    public Editor() { Changed += Save; }
    void Save() { _s.Wait(); try { Trace.WriteLine("save"); } finally { _s.Release(); } }
    public void Load()
    {
        _s.Wait();
        try
        {
            Changed -= Save;
            Changed?.Invoke();
        }
        finally { Changed += Save; _s.Release(); }
    }
}
