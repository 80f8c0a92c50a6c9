// A test that throws has failed already, so only other code is told to use a finally.
using System;
using System.Globalization;
using System.Threading;
using System.Threading.Tasks;

namespace FailingTestNeedsNoFinally;

[AttributeUsage(AttributeTargets.Method)]
public sealed class TestAttribute : Attribute;

public sealed class ParsingTests
{
    private readonly object _gate = new();
    private readonly SemaphoreSlim _turn = new(1, 1);

    [Test]
    public void ReadsAPoint(string text)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.WriteLine(double.Parse(text));
        CultureInfo.CurrentCulture = before;
    }

    [Test]
    public async Task StaysOnItsThread()
    {
        Monitor.Enter(_gate);
        try { await Task.Yield(); }
        finally { Monitor.Exit(_gate); }
    }

    // This one passes, and leaves the next test hanging.
    [Test]
    public void SkipsWhenEmpty(string text)
    {
        _turn.Wait(); // expect: GFP101
        if (text.Length == 0)
            return;
        _turn.Release();
    }

    private void RunAlone(Action check, CancellationToken stop)
    {
        try
        {
            _turn.Wait(stop);
            check();
        }
        finally
        {
            _turn.Release();
        }
    }
}

public sealed class Parsing
{
    public void Print(string text)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture; // expect: GFP102
        Console.WriteLine(double.Parse(text));
        CultureInfo.CurrentCulture = before;
    }
}
