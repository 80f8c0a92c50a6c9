// Settings that are saved, overwritten and written back, or not on every path.
using System;
using System.Globalization;
using System.IO;
using System.Runtime;
using System.Threading;
using System.Threading.Tasks;

namespace Cases.ValuePairs;

public static class Settings
{
    public static void CultureLeaks(Func<bool> work)
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture; // expect: GFP101
        if (!work()) return;
        CultureInfo.CurrentCulture = before;
    }

    public static void ThreadCulture(Action work)
    {
        var before = Thread.CurrentThread.CurrentUICulture;
        Thread.CurrentThread.CurrentUICulture = CultureInfo.InvariantCulture; // expect: GFP102
        work();
        Thread.CurrentThread.CurrentUICulture = before;
    }

    public static void TwoSpellings(Action work)
    {
        var before = Thread.CurrentThread.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try { work(); }
        finally { Thread.CurrentThread.CurrentCulture = before; }
    }

    public static void BothCultures(Action work)
    {
        var (culture, ui) = (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
            work();
        }
        finally { (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (culture, ui); }
    }

    public static void SetForGood() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public static void ReadOnlyToCompare(CultureInfo wanted)
    {
        var current = CultureInfo.CurrentCulture;
        if (current.Name != wanted.Name) CultureInfo.CurrentCulture = wanted;
    }

    public static void ManyCultures(CultureInfo[] cultures, Action work)
    {
        var before = CultureInfo.CurrentCulture;
        try
        {
            foreach (var culture in cultures) { CultureInfo.CurrentCulture = culture; work(); }
        }
        finally { CultureInfo.CurrentCulture = before; }
    }

    public static async Task AsyncDoesNotLeak(Func<Task> work)
    {
        var before = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        await work();
        SynchronizationContext.SetSynchronizationContext(before);
    }

    public static void ContextLeaks(Func<Task> work)
    {
        var before = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null); // expect: GFP102
        work().Wait();
        SynchronizationContext.SetSynchronizationContext(before);
    }

    public static async Task AsyncDirectoryLeaks(string path, Func<Task> work)
    {
        string before = Directory.GetCurrentDirectory();
        Environment.CurrentDirectory = path; // expect: GFP102
        await work();
        Directory.SetCurrentDirectory(before);
    }

    public static void SavedOnlyIfChanging(string? path, Action work)
    {
        string? before = null;
        if (path != null)
        {
            before = Environment.CurrentDirectory;
            Environment.CurrentDirectory = path;
        }
        try { work(); }
        finally { if (before != null) Environment.CurrentDirectory = before; }
    }

    public static void Latency(Action work)
    {
        var before = GCSettings.LatencyMode;
        GCSettings.LatencyMode = GCLatencyMode.LowLatency; // expect: GFP102
        work();
        GCSettings.LatencyMode = before;
    }

    public static void Captured(TextWriter writer, Action work)
    {
        TextWriter output = Console.Out, error = Console.Error;
        Console.SetOut(writer);
        Console.SetError(writer);
        try { work(); }
        finally { Console.SetOut(output); Console.SetError(error); }
    }

    public static void ColourLeaks(string? text)
    {
        var before = Console.BackgroundColor;
        Console.BackgroundColor = ConsoleColor.Red; // expect: GFP101
        if (text is null) return;
        Console.WriteLine(text);
        Console.ResetColor();
    }

    public static Action HandedOver(TextWriter writer)
    {
        var before = Console.Out;
        Console.SetOut(writer);
        return () => Console.SetOut(before);
    }
}

public static class Comparisons
{
    public static void ComparesAnother(ConsoleColor colour, ConsoleColor other, string text)
    {
        var before = Console.ForegroundColor;
        Console.ForegroundColor = colour; // expect: GFP101
        Console.Write(text);
        if (other != before) Console.ForegroundColor = before;
    }
}
