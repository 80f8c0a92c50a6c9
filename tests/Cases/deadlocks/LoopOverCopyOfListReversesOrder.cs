// Can deadlock: the copy of the list holds sessions, however many other types can be disposed.
using System;
using System.Collections.Generic;
using System.Linq;

namespace LoopOverCopyOfListReversesOrder;

public class Manager
{
    readonly object _gate = new();
    readonly List<Session> _sessions = new();
    public void Remove(Session s) { lock (_gate) _sessions.Remove(s); }
    public void CloseAll()
    {
        lock (_gate) foreach (var s in _sessions.ToList()) s.Dispose(); // expect: GFP204
    }
}
public sealed class Session(Manager owner) : IDisposable
{
    readonly object _gate = new();
    public void Dispose()
    {
        lock (_gate) owner.Remove(this); // expect: GFP204
    }
}
public sealed class Other1 : IDisposable { public void Dispose() { } }
public sealed class Other2 : IDisposable { public void Dispose() { } }
public sealed class Other3 : IDisposable { public void Dispose() { } }
public sealed class Other4 : IDisposable { public void Dispose() { } }
