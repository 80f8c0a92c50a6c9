// Nothing between these halves is likely to throw, so each pair gets only the suggestion.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.IO;
using System.Linq;
using System.Text;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.UnlikelyToThrow;

public interface IClock { long Now(); string Zone { get; } }

public sealed class SystemClock : IClock
{
    public long Now() => DateTime.UtcNow.Ticks;
    public string Zone => "UTC";
}

public sealed record Row(int Id, string Name);

public sealed class Store(IClock clock, IReadOnlyDictionary<int, Row> index, Counter<int> hits, Action work)
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly List<Row> _rows = [];
    private readonly List<Action> _later = [];
    private readonly ConcurrentDictionary<int, int> _cache = [];
    private readonly MemoryStream _buffer = new();
    private readonly StringBuilder _text = new();
    private long _total;

    private IEnumerable<Row> Named => _rows.Where(row => row.Name.Length > 0);

    public void List() { _gate.Wait(); _rows.Add(new Row(1, "a")); _rows.RemoveAt(0); _gate.Release(); } // expect: GFP107
    public void Item() { _gate.Wait(); _later.Add(work); _gate.Release(); } // expect: GFP107
    public void Lookup() { _gate.Wait(); _total = index[1].Id + index.Values.Count(); _gate.Release(); } // expect: GFP107
    public void Loop() { _gate.Wait(); foreach (var (id, _) in index) _total += id; _gate.Release(); } // expect: GFP107
    public void Linq() { _gate.Wait(); _total = Named.OrderBy(row => row.Id).First().Id; _gate.Release(); } // expect: GFP107
    public void Query() { _gate.Wait(); _total = (from row in _rows select row.Id).Sum(); _gate.Release(); } // expect: GFP107
    public void Spread() { _gate.Wait(); _rows.AddRange([.. _rows, .. Twice()]); _gate.Release(); } // expect: GFP107
    public void Factory() { _gate.Wait(); _cache.GetOrAdd(1, id => id * 2); _gate.Release(); } // expect: GFP107
    public void Strings() { _gate.Wait(); _text.Append($"{_total:N0}".Trim().Split(',')[0]); _gate.Release(); } // expect: GFP107
    public void Numbers() { _gate.Wait(); _total = Convert.ToInt32(Math.Log(_total)); _gate.Release(); } // expect: GFP107
    public void Memory() { _gate.Wait(); _buffer.WriteByte(1); _buffer.Position = 0; _gate.Release(); } // expect: GFP107
    public void Logs() { _gate.Wait(); Console.WriteLine(_total); hits.Add(1); _gate.Release(); } // expect: GFP107
    public void Known() { _gate.Wait(); _total = clock.Now() + clock.Zone.Length; _gate.Release(); } // expect: GFP107
    public void Starts() { _gate.Wait(); _ = Task.Run(work); _ = LaterAsync(); _gate.Release(); } // expect: GFP107
    public void Recursion() { _gate.Wait(); Fill(3); _gate.Release(); } // expect: GFP107
    public void Asserts() { _gate.Wait(); Debug.Assert(int.Parse("1") > 0); Check(); _gate.Release(); } // expect: GFP107

    public IEnumerable<int> NotEnumerated(IEnumerable<string> texts)
    {
        _gate.Wait(); // expect: GFP107
        IEnumerable<int> numbers = texts.Select(int.Parse);
        _gate.Release();
        return numbers;
    }

    public void BeforeTheTry()
    {
        _gate.Wait(); // expect: GFP107
        _rows.Clear();
        try { work(); }
        finally { _gate.Release(); }
    }

    public void BeforeTheWait()
    {
        try { _rows.Clear(); _gate.Wait(); work(); }
        finally { _gate.Release(); }
    }

    public void Caught()
    {
        try { _gate.Wait(); _rows.Clear(); _gate.Release(); } // expect: GFP107
        catch (Exception) { _total = 0; }
    }

    public async Task Suppressed(Task task)
    {
        await _gate.WaitAsync(); // expect: GFP107
        await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _gate.Release();
    }

    private IEnumerable<Row> Twice() { foreach (Row row in _rows) yield return row; }

    private async Task LaterAsync() { await Task.Yield(); work(); }

    private void Fill(int turns) { _rows.Add(new Row(turns, "")); if (turns > 0) Fill(turns - 1); }

    [Conditional("DEBUG")]
    private void Check() { if (_total < 0) throw new InvalidOperationException(); }
}
