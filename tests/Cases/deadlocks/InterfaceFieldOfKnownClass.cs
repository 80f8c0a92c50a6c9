// Correct: _log is readonly and always a FileSink, so Put never reaches DbSink.
using System;
using System.Diagnostics;

namespace InterfaceFieldOfKnownClass;

public interface ISink { void Write(string s); }
public class FileSink : ISink { public void Write(string s) => Trace.WriteLine(s); }
public class Db
{
    readonly object _gate = new();
    readonly ISink _log = new FileSink();
    public void Put() { lock (_gate) _log.Write("put"); }
    public void Append(string s) { lock (_gate) Trace.WriteLine(s); }
}
public class DbSink(Db db) : ISink
{
    readonly object _gate = new();
    public void Write(string s) { lock (_gate) db.Append(s); }
}
