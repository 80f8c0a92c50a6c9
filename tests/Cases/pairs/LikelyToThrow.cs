// Each method has one kind of thing between a lock's halves that is likely to throw.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Text.Json;
using System.Threading;
using System.Threading.Tasks;
using System.Xml.Linq;

namespace Cases.LikelyToThrow;

public interface ISink { void Write(int value); }

public interface IClock { long Now(); }

public sealed class StoppedClock : IClock { public long Now() => 0; }

public sealed class Connection(Stream stream) : IDisposable
{
    private readonly FileStream _log = File.OpenWrite("log");

    public void Dispose() => stream.Flush();
}

public class Store(ISink sink, IClock clock, Stream stream, IEnumerable<int> rows, Func<int, bool> test)
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly List<int> _list = [];
    private readonly List<string> _texts = [];
    private readonly ConcurrentDictionary<int, int> _cache = [];
    private long _total;

    public event Action? Changed;

    private int Checked => _total >= 0 ? 1 : throw new InvalidOperationException();

    public void Event() { _gate.Wait(); Changed?.Invoke(); _gate.Release(); } // expect: GFP102
    public void NoImplementation() { _gate.Wait(); sink.Write(1); _gate.Release(); } // expect: GFP102
    public void OnlyNullObject() { _gate.Wait(); _total = clock.Now(); _gate.Release(); } // expect: GFP102
    public void Hook() { _gate.Wait(); OnChanged(); _gate.Release(); } // expect: GFP102
    public void Loop() { _gate.Wait(); foreach (int row in rows) _total += row; _gate.Release(); } // expect: GFP102
    public void Copy() { _gate.Wait(); _list.AddRange(rows); _gate.Release(); } // expect: GFP102
    public void Query() { _gate.Wait(); _total = rows.Where(row => row > 0).Count(); _gate.Release(); } // expect: GFP102
    public void Predicate() { _gate.Wait(); _total = _list.Count(test); _gate.Release(); } // expect: GFP102
    public void Lambda() { _gate.Wait(); _total = _texts.Sum(text => int.Parse(text)); _gate.Release(); } // expect: GFP102
    public void MethodGroup() { _gate.Wait(); _total = _texts.Select(int.Parse).Max(); _gate.Release(); } // expect: GFP102
    public void Factory() { _gate.Wait(); _cache.GetOrAdd(1, _ => stream.ReadByte()); _gate.Release(); } // expect: GFP102
    public void Iterator() { _gate.Wait(); _total = Bytes().Count(); _gate.Release(); } // expect: GFP102
    public void Position() { _gate.Wait(); _total = stream.Position; _gate.Release(); } // expect: GFP102
    public void Program() { _gate.Wait(); Process.Start("ls"); _gate.Release(); } // expect: GFP102
    public void Converts(string text) { _gate.Wait(); _total = Convert.ToInt32(text); _gate.Release(); } // expect: GFP102
    public void Address(string text) { _gate.Wait(); _ = new Uri(text); _gate.Release(); } // expect: GFP102
    public void Cast(XElement element) { _gate.Wait(); _total = (int)element; _gate.Release(); } // expect: GFP102
    public void Library() { _gate.Wait(); JsonSerializer.Serialize(_list); _gate.Release(); } // expect: GFP102
    public void Blocks(Task<int> task) { _gate.Wait(); _total = task.Result; _gate.Release(); } // expect: GFP102
    public void Property() { _gate.Wait(); _total = Checked; _gate.Release(); } // expect: GFP102
    public void Chain() { _gate.Wait(); First(3); _gate.Release(); } // expect: GFP102
    public void Initializer() { _gate.Wait(); _ = new Connection(stream); _gate.Release(); } // expect: GFP102
    public void Disposes(Connection other) { _gate.Wait(); using (other) _total++; _gate.Release(); } // expect: GFP102
    public void AfterUnlikely() { _gate.Wait(); _list.Add(1); stream.Flush(); _gate.Release(); } // expect: GFP102

    public void LeakInHandlerOfUnlikelyCall()
    {
        try { _list.Add(1); }
        catch (OutOfMemoryException)
        {
            _gate.Wait(); // expect: GFP101
            if (_total > 0) return;
            _gate.Release();
        }
    }

    protected virtual void OnChanged() { }

    private IEnumerable<int> Bytes() { yield return stream.ReadByte(); }

    private void First(int turns) { if (turns > 0) Second(turns - 1); }

    private void Second(int turns) { First(turns); stream.Flush(); }
}
